//! Other people's masters talk to `modrig serve`.

use crate::support::{Folder, repository};
use crate::tools::{finish, from_venv};
use std::process::Command;

#[test]
fn mbpoll_reads_and_writes_a_served_dimmer() {
    let folder = Folder::new();
    let _device = folder.serve("ddl04r", "port");
    let mbpoll = |options: &str, values: &[&str]| {
        let mut command = Command::new("mbpoll");
        command.args("-m rtu -a 1 -b 9600 -P none -s 2 -o 10 -0 -1".split(' '));
        finish(command.args(options.split(' ')).arg(folder.path("port")).args(values))
    };
    mbpoll("-t 3 -r 9003", &[]).exits(0).says("[9003]: \t20\n");
    mbpoll("-t 4 -r 5", &["700"]).exits(0);
    mbpoll("-t 4 -r 6", &["11", "22"]).exits(0);
    mbpoll("-t 0 -r 4", &["1"]).exits(0);
    let levels = "[5]: \t700\n[6]: \t11\n[7]: \t22\n[8]: \t1023\n";
    mbpoll("-t 4 -r 5 -c 4", &[]).exits(0).says(levels);
    mbpoll("-t 0 -r 4", &[]).exits(0).says("[4]: \t1\n");
    mbpoll("-t 4 -r 5", &["1024"]).exits(1).says("Illegal data value");
}

#[test]
fn the_ascii_client_of_pymodbus_talks_to_a_served_controller() {
    let folder = Folder::new();
    let _device = folder.serve("re15 --mode ascii", "port");
    let mut client = Command::new(from_venv("python"));
    client.arg(repository("fixtures/interop/pymodbus_client.py")).arg(folder.path("port"));
    assert_eq!(finish(&mut client).exits(0).stdout, "[250, 120, 30]\nexception 2\n");
}
