//! The connections of a running board.

use crate::support::*;
use modrig_emulator::{Board, Error, Options, Server, Signal, Switch, control};
use std::{
    fs::OpenOptions,
    io::{Read, Write},
    net::TcpStream,
    os::unix::net::UnixStream,
    thread,
    time::Duration,
};
use tempfile::TempDir;

fn open(board: Board) -> (Server, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let options = Options { folder: folder.path().into(), channels: vec![Signal::RX], pty: true };
    (Server::open(board, options).unwrap(), folder)
}

/// The board sleeps on until the tests end.
fn start(server: Server) {
    thread::spawn(|| server.run(|_| {}));
}

fn connect(port: u16) -> TcpStream {
    let stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
    stream.set_nodelay(true).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    stream
}

fn exchange<const N: usize>(stream: &mut (impl Read + Write), request: &[u8]) -> [u8; N] {
    let mut answer = [0; N];
    stream.write_all(request).unwrap();
    stream.read_exact(&mut answer).unwrap();
    answer
}

/// The lengths of the first low, high and low stretches of the receive pin, in microseconds.
fn stretches(analyzer: &mut TcpStream) -> [usize; 3] {
    let samples = std::io::BufReader::new(analyzer).bytes().map(Result::unwrap);
    let mut samples = samples.skip_while(|&sample| sample == 1);
    [0, 1, 0].map(|level| 1 + samples.by_ref().take_while(|&sample| sample == level).count())
}

#[test]
fn line_settings_are_confirmed_and_one_that_cannot_be_had_is_not() {
    let (server, _folder) = open(Board::default());
    let mut line = connect(server.line_port());
    start(server);
    assert_eq!(exchange(&mut line, &[255, 251, 44, 255, 253, 1]), [255, 253, 44, 255, 252, 1]);
    // 65280 baud holds a byte that has to be doubled.
    let baud = [255, 250, 44, 1, 0, 0, 255, 255, 0, 255, 240];
    assert_eq!(exchange(&mut line, &baud), [255, 250, 44, 101, 0, 0, 255, 255, 0, 255, 240]);
    let mark_parity = [255, 250, 44, 3, 4, 255, 240];
    assert_eq!(exchange(&mut line, &mark_parity), [255, 250, 44, 103, 1, 255, 240]);
}

#[test]
fn a_burst_goes_on_the_wire_back_to_back_in_its_format() {
    let (server, _folder) = open(Board::default());
    let (mut line, mut analyzer) = (connect(server.line_port()), connect(server.analyzer_port()));
    start(server);
    exchange::<1>(&mut analyzer, b"get\n");
    // 1000 baud, even parity, two stop bits.
    line.write_all(&[255, 250, 44, 1, 0, 0, 3, 232, 255, 240]).unwrap();
    line.write_all(&[255, 250, 44, 3, 3, 255, 240, 255, 250, 44, 4, 2, 255, 240, 0, 0]).unwrap();
    assert_eq!(stretches(&mut analyzer), [10_001, 2000, 10_000]);
}

#[test]
fn the_pseudo_terminal_reaches_the_line() {
    let (server, folder) = open(Board::default());
    let mut analyzer = connect(server.analyzer_port());
    start(server);
    exchange::<1>(&mut analyzer, b"get\n");
    let mut tty = OpenOptions::new().write(true).open(folder.path().join("tty")).unwrap();
    tty.write_all(&[0, 0]).unwrap();
    let [low, high, _] = stretches(&mut analyzer);
    assert_eq!((low / 10, high / 10), (93, 10), "nine bits and one at 9600 baud");
}

#[test]
fn the_debug_port_answers_only_while_the_board_has_power() {
    let (server, folder) = open(Board::default());
    start(server);
    let mut probe = UnixStream::connect(folder.path().join("probe")).unwrap();
    let read_dpidr = [3, 1, 2, 0];
    assert_eq!(exchange(&mut probe, &read_dpidr), [7, 1, 1, 0x77, 0x14, 0xC1, 0x0B, 0]);
    control(folder.path(), Switch::PowerOff).unwrap();
    assert_eq!(exchange(&mut probe, &read_dpidr), [3, 1, 0x27, 0]);
}

#[test]
fn a_client_that_talks_nonsense_is_dropped_and_the_board_goes_on() {
    let (server, folder) = open(Board::default());
    start(server);
    for socket in ["probe", "control"] {
        let mut client = UnixStream::connect(folder.path().join(socket)).unwrap();
        client.write_all(b"\x09nonsense\n\0").unwrap();
        assert_eq!(client.read(&mut [0]).unwrap(), 0);
    }
    control(folder.path(), Switch::Press).unwrap();
}

#[test]
fn a_board_that_leaves_the_model_ends_its_server() {
    let (server, _folder) = open(running(&load(0x4001_2400), &[]));
    let Err(error) = server.run(|_| {});
    assert!(error.to_string().contains("reads ADC1_ISR"), "{error}");
}

#[test]
fn a_folder_in_use_too_many_channels_and_a_missing_board_are_refused() {
    let (_server, folder) = open(Board::default());
    let options = |channels| Options { folder: folder.path().into(), channels, pty: false };
    let refusal = |options| Server::open(Board::default(), options).err().unwrap();
    assert!(refusal(options(vec![])).to_string().contains("probe: Address already in use"));
    assert!(matches!(refusal(options(Signal::all().collect())), Error::TooManyChannels(17)));
    let error = control(&folder.path().join("elsewhere"), Switch::Press).unwrap_err();
    assert!(error.to_string().starts_with("cannot reach a board at"));
}
