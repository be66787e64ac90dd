//! The form that the standard gives every reply, whatever the request was about.

use crate::halt::Miss;
use modrig_modbus::frame::{self, hex};
use modrig_modbus::{Mode, pdu};

const EXCEPTION: u8 = 0x80;

pub fn count_bytes(count: usize) -> String {
    modrig_record::several(count, "byte")
}

/// The first few of some bytes in hex.
pub fn excerpt(bytes: &[u8]) -> String {
    if bytes.len() > 24 { format!("{} ...", hex(&bytes[..24])) } else { hex(bytes) }
}

/// What to add to a message about `stray` characters, if the bench could be their cause.
pub fn bias_hint(stray: &[u8]) -> &'static str {
    match stray {
        [0] => {
            "; a lone 00 can also come from a bus without bias resistors: fit them, or declare `unbiased: true` in the rig file"
        }
        _ => "",
    }
}

/// The good frame that `bytes` start with: its length, and its message.
pub fn leading_frame(mode: Mode, bytes: &[u8]) -> Option<(usize, Vec<u8>)> {
    let claimed = match mode {
        Mode::Rtu => pdu::reply_length(bytes.get(1..)?).map(|length| length + 3),
        Mode::Ascii => bytes.iter().position(|&byte| byte == b'\n').map(|at| at + 1),
    };
    // Failing that, all of them: a frame can be sound and still lie about its length.
    let decode = |length| Some((length, frame::decode(mode, bytes.get(..length)?).ok()?));
    claimed.and_then(decode).or_else(|| decode(bytes.len()))
}

/// Whether `bytes` are one frame, and nothing says that more of it is to come.
pub fn is_whole(mode: Mode, request: &[u8], bytes: &[u8]) -> bool {
    leading_frame(mode, bytes).is_some_and(|(length, message)| {
        let least = pdu::reply_length(&message[1..])
            .map_or(if message[1] == 8 { request.len() } else { 0 }, |length| length + 1);
        length == bytes.len() && (mode == Mode::Ascii || message.len() >= least)
    })
}

pub fn is_exception(mode: Mode, bytes: &[u8]) -> bool {
    leading_frame(mode, bytes).is_some_and(|(_, message)| message[1] >= EXCEPTION)
}

/// The good frames anywhere in `bytes`, each with its offset.
pub fn frames_in(mode: Mode, bytes: &[u8]) -> impl Iterator<Item = (usize, Vec<u8>)> {
    (0..bytes.len())
        .filter_map(move |offset| Some((offset, leading_frame(mode, &bytes[offset..])?.1)))
}

/// The message in the characters that answered a request.
pub fn message(mode: Mode, bytes: &[u8]) -> Result<Vec<u8>, Miss> {
    let (framing, checksum, longest) = match mode {
        Mode::Rtu => ("SL 2.5.1.1", "SL 2.5.1.2", 256),
        Mode::Ascii => ("SL 2.5.2", "SL 2.5.2", 513),
    };
    match leading_frame(mode, bytes) {
        Some((length, _)) if length < bytes.len() => {
            let (extra, clause) = (&bytes[length..], format!("SL 2.1, {framing}"));
            let miss = Miss::form(
                &clause,
                format!(
                    "the reply is followed by {}{}",
                    count_bytes(extra.len()),
                    bias_hint(extra)
                ),
            );
            return Err(miss.comparing("silence after the reply", excerpt(extra)));
        }
        Some((length, _)) if length > longest => {
            return Err(Miss::form(
                framing,
                format!("the reply has {length} characters, and a frame at most {longest}"),
            ));
        }
        Some((_, message)) => return Ok(message),
        None => {}
    }
    if let Some((offset, _)) = frames_in(mode, bytes).next() {
        let miss = Miss::form(framing, format!("the reply is preceded by {}", count_bytes(offset)));
        return Err(miss.comparing("silence before the reply", excerpt(&bytes[..offset])));
    }
    let claimed = bytes
        .get(1..)
        .and_then(pdu::reply_length)
        .map(|length| length + 3)
        .filter(|_| mode == Mode::Rtu);
    Err(match (frame::decode(mode, bytes), claimed) {
        (_, Some(claimed)) if bytes.len() < claimed => Miss::form(
            framing,
            format!("the reply breaks off after {} of its {claimed} bytes", bytes.len()),
        ),
        (Err(error @ frame::FrameError::Checksum { .. }), _) => {
            Miss::form(checksum, format!("the reply is damaged: {error}"))
        }
        (Err(error), _) => Miss::form(framing, format!("the reply is damaged: {error}")),
        (Ok(_), _) => Miss::form(framing, "the reply is damaged"),
    })
}

/// Checks that a message answers a request as its function prescribes, and gives the code if it
/// is an exception.
pub fn check(request: &[u8], reply: &[u8]) -> Result<Option<u8>, Miss> {
    let ([unit, function, ..], [from, answered, data @ ..]) = (request, reply) else {
        return Ok(None);
    };
    if from != unit {
        let miss = Miss::form("SL 2.3", format!("the reply carries address {from}"));
        return Err(miss.comparing(format!("address {unit}"), format!("address {from}")));
    }
    if *answered == function | EXCEPTION {
        return match data {
            [code] => Ok(Some(*code)),
            _ => Err(Miss::form(
                "AP 7",
                format!("the exception has {} in place of one code", count_bytes(data.len())),
            )),
        };
    }
    if answered != function {
        let miss = Miss::form("AP 4.1, AP 7", format!("the reply is for function {answered:02X}"));
        return Err(miss.comparing(
            format!("{function:02X} or {:02X}", function | EXCEPTION),
            format!("{answered:02X}"),
        ));
    }
    let clause = pdu::clause(*function).unwrap_or("AP 6");
    check_data(&request[1..], data).map(|()| None).map_err(|(message, compared)| {
        let miss = Miss::form(clause, message);
        match compared {
            Some((expected, actual)) => miss.comparing(expected, actual),
            None => miss,
        }
    })
}

type Flaw = (String, Option<(String, String)>);

fn check_data(request: &[u8], data: &[u8]) -> Result<(), Flaw> {
    let echo = |of: &[u8], what: &str| match of == data {
        true => Ok(()),
        false => {
            Err((format!("the reply does not echo {what}"), Some((excerpt(of), excerpt(data)))))
        }
    };
    match request {
        [5 | 6 | 22, rest @ ..] | [8, rest @ ..]
            if request[0] != 8 || rest.starts_with(&[0, 0]) =>
        {
            echo(rest, "the request")
        }
        [15 | 16, rest @ ..] => echo(&rest[..rest.len().min(4)], "the address and the quantity"),
        [17, ..] => counted(data, data.len().saturating_sub(1)).map(drop),
        [43, 14, read_code, first, ..] => check_objects(data, (*read_code, *first) == (1, 0)),
        _ => {
            let Some(extent) = pdu::reads(request) else { return Ok(()) };
            let values = counted(data, extent.table.byte_count(extent.quantity.into()))?;
            let is_padded = extent
                .table
                .unpack(values)
                .iter()
                .skip(extent.quantity.into())
                .all(|&bit| bit == 0);
            if is_padded {
                Ok(())
            } else {
                Err(("the last byte is not padded with zeros".into(), None))
            }
        }
    }
}

/// The bytes after a byte count that must be `count`.
fn counted(data: &[u8], count: usize) -> Result<&[u8], Flaw> {
    let expected = || format!("a byte count of {count}, then {}", count_bytes(count));
    match data.split_first() {
        Some((&claimed, rest)) if usize::from(claimed) == count && rest.len() == count => Ok(rest),
        _ if data.len() == count => {
            Err(("the reply lacks its byte count".into(), Some((expected(), count_bytes(count)))))
        }
        Some((claimed, rest)) => {
            let actual = format!("a byte count of {claimed}, then {}", count_bytes(rest.len()));
            Err(("the reply has the wrong length or byte count".into(), Some((expected(), actual))))
        }
        None => Err(("the reply has no data".into(), None)),
    }
}

fn check_objects(data: &[u8], all_basic: bool) -> Result<(), Flaw> {
    let [14, _, _, more, _, count, objects @ ..] = data else {
        return Err(("the identification has no header".into(), None));
    };
    let (mut ids, mut rest) = (Vec::new(), objects);
    while let [id, length, after @ ..] = rest
        && let Some(after) = after.get(usize::from(*length)..)
    {
        ids.push(*id);
        rest = after;
    }
    if !rest.is_empty() || ids.len() != usize::from(*count) {
        return Err(("the objects do not add up to their number and lengths".into(), None));
    }
    match all_basic && *more == 0 && !ids.starts_with(&[0, 1, 2]) {
        true => Err((
            "a basic object is missing".into(),
            Some(("objects 00 01 02".into(), format!("objects {}", hex(&ids)))),
        )),
        false => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use rstest::rstest;

    fn bytes(text: &str) -> Vec<u8> {
        text.split(' ').map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
    }

    #[rstest]
    #[case("01 03 00 00 00 02", "01 03 00 07 00 08", "AP 6.3", "lacks its byte count")]
    #[case("01 04 00 00 00 01", "01 04 01 00 07", "AP 6.4", "byte count")]
    #[case("01 01 00 00 00 03", "01 01 01 0F", "AP 6.1", "padded")]
    #[case("01 06 00 01 00 02", "01 06 00 01 00 03", "AP 6.6", "echo")]
    #[case("01 10 00 01 00 01 02 00 02", "01 10 00 01 00 02", "AP 6.12", "echo")]
    #[case("01 08 00 00 12 34", "01 08 00 00 00 00", "AP 6.8", "echo")]
    #[case("01 11", "01 11 03 68 FF", "AP 6.13", "byte count")]
    #[case("01 2B 0E 01 00", "01 2B 0E 01 01 00 00 01 00 01 41", "AP 6.21", "missing")]
    #[case("01 03 00 00 00 01", "02 03 02 00 07", "SL 2.3", "address 2")]
    #[case("01 03 00 00 00 01", "01 80 02", "AP 4.1, AP 7", "function 80")]
    #[case("01 03 00 00 00 01", "01 83 02 00", "AP 7", "one code")]
    fn a_malformed_reply_names_its_clause(
        #[case] request: &str,
        #[case] reply: &str,
        #[case] clause: &str,
        #[case] words: &str,
    ) {
        let miss = check(&bytes(request), &bytes(reply)).unwrap_err();
        assert_eq!(miss.clause.unwrap(), clause);
        assert!(miss.message.contains(words), "{}", miss.message);
    }

    #[test]
    fn zeros_after_a_reply_are_found_although_they_leave_its_crc_right() {
        let mut frame = frame::encode(Mode::Rtu, &[1, 3, 2, 0, 7]);
        frame.extend([0, 0, 0]);
        assert!(frame::decode(Mode::Rtu, &frame).is_ok());
        assert_eq!(
            message(Mode::Rtu, &frame).unwrap_err().message,
            "the reply is followed by 3 bytes"
        );
    }

    #[test]
    fn a_lone_zero_after_a_reply_names_bias() {
        let frame = [frame::encode(Mode::Rtu, &[1, 3, 2, 0, 7]), vec![0]].concat();
        assert!(message(Mode::Rtu, &frame).unwrap_err().message.contains("without bias resistors"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn any_characters_are_either_a_message_or_a_miss_with_a_clause(
            function in prop::sample::select(&[1u8, 3, 5, 8, 15, 17, 23, 43]),
            asked in prop::collection::vec(0..16u8, 0..10),
            answered in prop::collection::vec(0..16u8, 0..12),
            mode in prop::sample::select(&[Mode::Rtu, Mode::Ascii]),
            cut in 0..30usize,
        ) {
            let request = [vec![1, function], asked].concat();
            let mut frame = frame::encode(mode, &[vec![1, function], answered].concat());
            frame.truncate(cut);
            let verdict = message(mode, &frame).and_then(|reply| check(&request, &reply));
            prop_assert!(verdict.err().is_none_or(|miss| miss.clause.is_some()));
        }
    }
}
