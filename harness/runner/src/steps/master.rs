//! One read by tokio-modbus, to show that an ordinary master gets on with the device.
//!
//! The client talks to one end of an in-memory pipe. What it writes goes out on the rig like any
//! other request, and the characters that come back reach it as they are.

use crate::bench::Bench;
use crate::halt::{Halt, Kind, Miss};
use crate::line::Request;
use modrig_modbus::{Table, frame, pdu::Extent};
use modrig_rig::RigError;
use modrig_spec::Target;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};
use tokio::io::{AsyncReadExt, AsyncWriteExt, duplex};
use tokio_modbus::{Slave, client::Reader, client::rtu};

const PIPE_SIZE: usize = 4096;

/// Runs a future as far as it gets without waiting.
fn advance<T>(future: Pin<&mut impl Future<Output = T>>) -> Option<T> {
    match future.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(value) => Some(value),
        Poll::Pending => None,
    }
}

impl Bench<'_> {
    pub(super) fn read_as_ordinary_master(&mut self, target: &Target) -> Result<(), Halt> {
        let limit = self.plan.device.limit(target.table().read_function());
        target
            .requests(limit)
            .into_iter()
            .try_for_each(|extent| self.master_read(self.plan.map.aligned(extent)))
    }

    fn master_read(&mut self, Extent { table, address, quantity }: Extent) -> Result<(), Halt> {
        let (near, mut far) = duplex(PIPE_SIZE);
        let mut client = rtu::attach_slave(near, Slave(self.link.settings.unit.0));
        let mut call = pin!(async {
            match table {
                Table::Coil => {
                    client.read_coils(address, quantity).await.map(|read| read.map(drop))
                }
                Table::Discrete => {
                    client.read_discrete_inputs(address, quantity).await.map(|read| read.map(drop))
                }
                Table::Holding => client
                    .read_holding_registers(address, quantity)
                    .await
                    .map(|read| read.map(drop)),
                Table::Input => {
                    client.read_input_registers(address, quantity).await.map(|read| read.map(drop))
                }
            }
        });
        let mut characters = Vec::new();
        if advance(call.as_mut()).is_some()
            || advance(pin!(far.read_buf(&mut characters))).is_none()
        {
            return Err(RigError::passing("tokio-modbus sent no request").into());
        }
        let mode = self.link.line().mode;
        let message = frame::decode(mode, &characters).unwrap_or_default();
        let request =
            Request { message, characters, gap: None, remarks: vec!["by tokio-modbus".into()] };
        let Some(reply) = self.link.exchange(&request, true)? else {
            return Err(Miss::new(Kind::Silence, "the device did not reply to tokio-modbus").into());
        };
        // tokio-modbus asserts what a sound reply guarantees, and a device must not panic modrig.
        crate::line::reply::check(&request.message, &crate::line::reply::message(mode, &reply)?)?;
        advance(pin!(far.write_all(&reply)));
        let complaint = match advance(call) {
            Some(Ok(Ok(()))) => return Ok(()),
            Some(Ok(Err(exception))) => exception.to_string(),
            Some(Err(error)) => error.to_string(),
            None => "it finds no frame in the reply".into(),
        };
        Err(Miss::new(Kind::Reply, format!("tokio-modbus could not read: {complaint}")).into())
    }
}
