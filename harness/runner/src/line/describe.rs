//! Frames in words. Nothing that a device sends is shown as text, only as numbers.

use super::reply;
use modrig_modbus::{Mode, Table, UnitId, pdu};
use modrig_spec::Map;

const MOST_VALUES: usize = 8;

fn values(values: &[u16]) -> String {
    let shown: Vec<_> = values.iter().take(MOST_VALUES).map(u16::to_string).collect();
    shown.join(", ") + if values.len() > MOST_VALUES { ", ..." } else { "" }
}

fn unpacked(table: Table, data: &[u8], quantity: u16) -> String {
    let mut all = table.unpack(data);
    all.truncate(quantity.into());
    values(&all)
}

pub fn describe_request(message: &[u8], device: UnitId, map: &Map) -> String {
    let [unit, request @ ..] = message else { return "raw characters".into() };
    let action = match (request, pdu::writes(request), pdu::reads(request)) {
        ([], ..) => "an address alone".into(),
        ([23, ..], Some(written), Some(read)) => {
            format!("write {}, read {}", map.describe(written), map.describe(read))
        }
        ([22, ..], Some(extent), _) => format!("mask {}", map.describe(extent)),
        ([5, _, _, 0xFF, 0], Some(extent), _) => format!("write {} = 1", map.describe(extent)),
        ([5 | 6, _, _, data @ ..] | [15 | 16, _, _, _, _, _, data @ ..], Some(extent), _)
            if data.len() >= if request[0] == 15 { 1 } else { 2 } =>
        {
            let table = if request[0] == 15 { Table::Coil } else { Table::Holding };
            format!("write {} = {}", map.describe(extent), unpacked(table, data, extent.quantity))
        }
        (_, Some(extent), _) => format!("write {}", map.describe(extent)),
        (_, _, Some(extent)) => format!("read {}", map.describe(extent)),
        ([function, ..], ..) => format!("function {function} (0x{function:02X})"),
    };
    match UnitId(*unit) {
        UnitId::BROADCAST => format!("broadcast: {action}"),
        unit if unit == device => action,
        unit => format!("to unit {unit}: {action}"),
    }
}

pub fn describe_reply(request: &[u8], mode: Mode, characters: &[u8]) -> String {
    let Ok(message) = reply::message(mode, characters) else { return "not one good frame".into() };
    match (reply::check(request, &message), request.get(1..).and_then(pdu::reads)) {
        (Ok(Some(code)), _) => pdu::exception_name(code),
        (Ok(None), Some(extent)) => format!(
            "= {}",
            unpacked(extent.table, message.get(3..).unwrap_or_default(), extent.quantity)
        ),
        _ => String::new(),
    }
}
