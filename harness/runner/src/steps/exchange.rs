//! One request, and whether what came back is what the step expects.

use crate::bench::Bench;
use crate::halt::{Halt, Kind, Miss};
use crate::line::{Request, reply};
use modrig_modbus::{frame::hex, pdu};
use modrig_spec::{Exchange, Expect};
use modrig_yaml::show_duration;

impl Bench<'_> {
    /// Sends a PDU to the device, and gives the data of a normal reply if one came and may.
    pub fn request(&mut self, pdu: &[u8], how: &Exchange) -> Result<Option<Vec<u8>>, Halt> {
        let unit = how
            .unit
            .as_ref()
            .map_or(self.link.settings.unit.0, |unit| unit.value(&self.test.variables) as u8);
        self.send([&[unit], pdu].concat(), how)
    }

    pub(super) fn send(
        &mut self,
        message: Vec<u8>,
        how: &Exchange,
    ) -> Result<Option<Vec<u8>>, Halt> {
        let line = how.line.unwrap_or_default().apply(self.link.settings).line;
        let request = self.spoiled(message, line, how);
        self.deliver_and_judge(request, how)
    }

    pub(super) fn send_raw(&mut self, characters: Vec<u8>, how: &Exchange) -> Result<(), Halt> {
        let mode = how.line.unwrap_or_default().apply(self.link.settings).line.mode;
        let message = modrig_modbus::frame::decode(mode, &characters).unwrap_or_default();
        self.deliver_and_judge(Request { message, characters, ..Request::default() }, how).map(drop)
    }

    fn deliver_and_judge(
        &mut self,
        request: Request,
        how: &Exchange,
    ) -> Result<Option<Vec<u8>>, Halt> {
        let request = self.with_gap(request, how);
        self.test.has_written |= request.message.get(1..).and_then(pdu::writes).is_some();
        let heard = self.deliver(&request, how)?;
        let verdict = self.judge(&request, heard, how);
        if verdict.as_ref().is_err_and(|miss| miss.kind == Kind::Silence) {
            self.overdue.push((request.message, self.link.now()));
        }
        Ok(verdict.map_err(|miss| miss.at(how.place.as_ref()))?)
    }

    fn judge(
        &self,
        request: &Request,
        heard: Option<Vec<u8>>,
        how: &Exchange,
    ) -> Result<Option<Vec<u8>>, Miss> {
        let (variables, expect) = (&self.test.variables, &how.expect);
        let expected = || match expect {
            Expect::Reply => "a normal reply".into(),
            Expect::Any => "a reply or an exception".into(),
            Expect::Silence => "no reply".into(),
            Expect::Refusal => "no reply, or an exception".into(),
            Expect::Exception(codes) => codes
                .describe(variables, |code| pdu::exception_name(code as u8))
                .replace("any", "an exception"),
            Expect::Message(pattern) | Expect::Raw(pattern) => pattern.describe(variables),
        };
        let wrong = |message: String, actual: String| {
            Err(Miss::new(Kind::Reply, message).comparing(expected(), actual))
        };
        let Some(characters) = heard else {
            if matches!(expect, Expect::Silence | Expect::Refusal) {
                return Ok(None);
            }
            let message = format!(
                "the device did not reply in {}",
                show_duration(self.plan.device.response_timeout)
            );
            return Err(Miss::new(Kind::Silence, message).comparing(expected(), "silence"));
        };
        let mode = how.line.unwrap_or_default().apply(self.link.settings).line.mode;
        match expect {
            Expect::Silence if request.message.first() == Some(&0) => {
                let message = if reply::is_exception(mode, &characters) {
                    "sent an exception to"
                } else {
                    "answered"
                };
                let miss = Miss::form("SL 2.1", format!("the device {message} a broadcast"));
                return Err(miss.comparing(expected(), reply::excerpt(&characters)));
            }
            Expect::Silence => {
                return wrong("the device replied".into(), reply::excerpt(&characters));
            }
            Expect::Raw(pattern) if pattern.matches(&characters, variables) => return Ok(None),
            Expect::Raw(_) => return wrong("the reply differs".into(), hex(&characters)),
            _ => {}
        }
        let must_refuse = matches!(expect, Expect::Exception(_) | Expect::Refusal);
        let leading = reply::leading_frame(mode, &characters);
        if must_refuse && leading.is_some_and(|(_, reply)| request.message.starts_with(&reply[..2]))
        {
            // How well it answered a request that it should have refused is beside the point.
            let what =
                if pdu::writes(&request.message[1..]).is_some() { "write" } else { "request" };
            return wrong(format!("the device accepted the {what}"), "a normal reply".into());
        }
        let message = reply::message(mode, &characters)?;
        if let Expect::Message(pattern) = expect {
            // The pattern decides the address, since some devices answer from a new one.
            let asked = [&message[..1], request.message.get(1..).unwrap_or_default()].concat();
            return match (reply::check(&asked, &message)?, pattern.matches(&message, variables)) {
                (_, true) => Ok(None),
                (Some(code), false) => wrong(
                    format!("the device answered {}", pdu::exception_name(code)),
                    hex(&message),
                ),
                (None, false) => wrong("the reply differs".into(), hex(&message)),
            };
        }
        match (reply::check(&request.message, &message)?, expect) {
            (None, _) if must_refuse => {
                wrong("the device accepted the request".into(), "a normal reply".into())
            }
            (None, _) => Ok(Some(message[2..].to_vec())),
            (Some(_), Expect::Any | Expect::Refusal) => Ok(None),
            (Some(code), Expect::Exception(codes))
                if codes.matches(code.into(), variables, |bound| bound) =>
            {
                Ok(None)
            }
            (Some(code), _) => wrong(
                format!("the device answered {}", pdu::exception_name(code)),
                pdu::exception_name(code),
            ),
        }
    }
}
