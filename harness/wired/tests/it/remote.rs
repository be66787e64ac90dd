use crate::bench::*;
use modrig_rig::{Need, Rig};
use modrig_wired::{RigFile, WiredRig};
use std::io::{Read, Write};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// ser2net on loopback, in front of the bench's pseudo-terminal.
struct Server(Child);

impl Server {
    fn start(bench: &Bench, scheme: &str, accepter: &str) -> (Self, WiredRig) {
        let (config, port) =
            (bench.path("ser2net.yaml"), bench.path("port").canonicalize().unwrap());
        let tcp = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let text = format!(
            "connection: &bench\n  accepter: {accepter},127.0.0.1,{tcp}\n  connector: serialdev(nouucplock),{},9600n81,local\n",
            port.display()
        );
        std::fs::write(&config, text).unwrap();
        let mut command = Command::new("ser2net");
        command.args(["-n", "-u", "-c"]).arg(config).stdin(Stdio::null());
        let server = Self(command.spawn().expect("ser2net is not installed"));
        let mut rig = None;
        eventually("ser2net listens", || {
            match bench.try_open_at(&format!("{scheme}://127.0.0.1:{tcp}"), "") {
                Ok(opened) => rig = Some(opened),
                Err(error) => assert_names(&error, "refused"),
            }
            rig.is_some()
        });
        (server, rig.unwrap())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

fn exchange_every_byte(bench: &mut Bench, rig: &mut WiredRig) {
    send(rig, &every_byte()).unwrap();
    assert_eq!(bench.hear(every_byte().len()), every_byte());
    bench.device.write_all(&every_byte()).unwrap();
    assert_eq!(receive(rig, every_byte().len()), every_byte());
}

#[test]
fn rfc_2217_carries_every_byte_and_a_change_of_baud_rate() {
    let mut bench = Bench::new();
    let (_server, mut rig) = Server::start(&bench, "rfc2217", "telnet(rfc2217),tcp");
    assert_eq!(bench.baud(), 115_200);
    exchange_every_byte(&mut bench, &mut rig);
    rig.set_line(line(38_400, "8E1")).unwrap();
    assert_eq!(bench.baud(), 38_400);
    exchange_every_byte(&mut bench, &mut rig);
    assert_eq!(rig.lacks(&Need::PortControl), None);
    assert!(rig.lacks(&Need::LineSettings).unwrap().contains("pseudo-terminal"));
}

#[test]
fn raw_tcp_carries_every_byte_until_the_server_goes() {
    let mut bench = Bench::new();
    let (server, mut rig) = Server::start(&bench, "tcp", "tcp");
    exchange_every_byte(&mut bench, &mut rig);
    assert!(rig.lacks(&Need::PortControl).is_some() && rig.lacks(&Need::LineSettings).is_some());
    drop(server);
    assert_names(&rig.receive(rig.now() + LONG).unwrap_err(), "vanished");
}

#[test]
fn a_remote_port_is_locked_under_any_name() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let open = |server: &str| {
        let port = format!("{server}:{}", listener.local_addr().unwrap().port());
        WiredRig::open(&RigFile::for_port(&port).unwrap(), waiting(Duration::ZERO))
    };
    let _first = open("tcp://127.0.0.1").unwrap();
    assert_names(&open("rfc2217://localhost").err().unwrap(), "locked by");
}

/// Plays a server that says `greeting` and repeats each command as its answer. Gives the commands.
fn converse(greeting: &'static [u8], run: impl FnOnce(&str)) -> Vec<Vec<u8>> {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = format!("rfc2217://{}", listener.local_addr().unwrap());
    let server = std::thread::spawn(move || {
        let (mut socket, _) = listener.accept().unwrap();
        socket.write_all(greeting).unwrap();
        let (mut heard, mut byte, mut commands) = (Vec::new(), [0], Vec::new());
        while socket.read_exact(&mut byte).is_ok() {
            heard.push(byte[0]);
            if byte == [250] {
                heard.clear();
            } else if let [44, code, value @ .., 255, 240] = &*heard {
                let _ =
                    socket.write_all(&[&[255, 250, 44, code + 100], value, &[255, 240]].concat());
                commands.push([&[*code], value].concat());
            }
        }
        commands
    });
    run(&port);
    server.join().unwrap()
}

#[test]
fn modem_lines_work_switches_and_end_at_rest() {
    let commands = converse(&[255, 253, 44], |port| {
        let switches = "power: { line: dtr, off_time: 1ms }\nbutton: { line: rts, inverted: true }";
        let mut rig = Bench::new().try_open_at(port, switches).unwrap();
        assert_eq!(rig.lacks(&Need::LineSettings), None);
        rig.set_button(true).unwrap();
        rig.set_power(false).unwrap();
    });
    let control: Vec<_> = commands.iter().filter(|command| command[0] == 5).map(|c| c[1]).collect();
    let (no_flow_control, dtr_on, dtr_off, rts_on, rts_off) = (1, 8, 9, 11, 12);
    assert_eq!(
        control,
        [no_flow_control, dtr_on, rts_on, dtr_on, rts_off, dtr_off, rts_on, dtr_on]
    );
}

#[test]
fn a_server_that_declines_rfc_2217_is_named() {
    converse(&[255, 254, 44], |port| {
        assert_names(&Bench::new().try_open_at(port, "").err().unwrap(), "does not speak RFC 2217");
    });
}
