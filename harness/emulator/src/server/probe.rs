//! The debug probe: the `probe-rs` applet of a Glasgow, which probe-rs can open over a socket.
//!
//! COBS packets carry two byte streams, told apart by each packet's first byte: one for the probe
//! itself and one of SWD transfers. A command may span packets.

use super::dap::{Answer, Dap, Transfer};
use crate::board::Board;

const ROOT: usize = 0;
const REFERENCE_HERTZ: u32 = 24_000_000;
/// Far more than probe-rs sends at once.
const LONGEST_PACKET: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Probe {
    packet: Vec<u8>,
    streams: [Vec<u8>; 2],
    divisor: [u8; 2],
}

impl Probe {
    /// Takes bytes from probe-rs and answers into `out`. `None` if they break the protocol.
    pub fn receive(
        &mut self,
        bytes: &[u8],
        (board, dap): (&mut Board, &mut Dap),
        out: &mut Vec<u8>,
    ) -> Option<()> {
        for piece in bytes.split_inclusive(|&byte| byte == 0) {
            self.packet.extend(piece);
            if self.packet.ends_with(&[0]) {
                let packet = cobs::decode_vec(&std::mem::take(&mut self.packet)).ok()?;
                let (&stream, data) = packet.split_first()?;
                self.streams.get_mut(usize::from(stream))?.extend(data);
                let mut answer = vec![stream];
                self.run(stream.into(), board, dap, &mut answer)?;
                if answer.len() > 1 {
                    out.extend(cobs::encode_vec(&answer));
                    out.push(0);
                }
            }
        }
        (self.packet.len() <= LONGEST_PACKET).then_some(())
    }

    fn run(
        &mut self,
        stream: usize,
        board: &mut Board,
        dap: &mut Dap,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        let mut rest = self.streams[stream].as_slice();
        while let Some((&command, after)) = rest.split_first() {
            let length = match (stream, command) {
                (ROOT, 0x12) => 2,
                (ROOT, _) => 0,
                (_, ..0x10) if command & 2 != 0 => 0,
                _ => 4,
            };
            let Some((argument, after)) = after.split_at_checked(length) else { break };
            rest = after;
            match (stream, command) {
                (ROOT, 0x00) => out.extend(b"probe-rs,v01"),
                (ROOT, 0x10) => out.extend(REFERENCE_HERTZ.to_le_bytes()),
                (ROOT, 0x11) => out.extend(self.divisor),
                (ROOT, 0x12) => self.divisor.copy_from_slice(argument),
                (ROOT, 0x20 | 0x21) => board.hold_reset(command == 0x20),
                (ROOT, _) => return None,
                (_, ..0x10) => {
                    let transfer = Transfer {
                        access_port: command & 1 == 1,
                        address: u32::from(command & 12),
                        data: argument.try_into().ok().map(u32::from_le_bytes),
                    };
                    match dap.transfer(board, transfer) {
                        Answer::Data(word) => {
                            out.extend([0x01].into_iter().chain(word.to_le_bytes()))
                        }
                        Answer::Done => out.push(0x11),
                        Answer::Fault => out.push(0x14),
                        Answer::Silence => out.push(0x27),
                    }
                }
                // Bit sequences select and reset the wire, which needs neither here.
                (_, 0x20..0x40) => {}
                _ => return None,
            }
        }
        self.streams[stream] = rest.to_vec();
        Some(())
    }
}
