use crate::records::*;
use modrig_record::Record;
use modrig_report::{json, read_record};
use modrig_yaml::Problem;
use std::{fs, path::Path};
use tempfile::NamedTempFile;

fn read(bytes: impl AsRef<[u8]>) -> Result<Record, Problem> {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    read_record(file.path())
}

/// The stored file stands for those that users keep, so it is never written again.
#[test]
fn a_stored_record_of_version_1_still_reads() {
    assert_eq!(read_record(Path::new("tests/record-1.json")).unwrap(), mixed());
}

#[test]
fn a_record_reads_back_exactly_however_it_was_saved() {
    let mut record = hostile();
    record.suites[0].seconds = 0.1 + 0.2;
    let text = json(&record);
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into_bytes(), marked.into_bytes(), utf16] {
        assert_eq!(read(bytes).unwrap(), record);
    }
}

#[test]
fn any_other_file_is_refused_by_its_cause() {
    let whole = json(&mixed());
    for (text, cause) in [
        ("", "it is empty"),
        ("<testsuites/>", "it is not JSON"),
        (r#"{"frames": []}"#, "no `modrig_record` version"),
        (r#"{"runs": [], "modrig_record": 2}"#, "is in format 2, and this modrig reads up to"),
        (&whole[..whole.len() / 2], "is cut short"),
        (&whole.replace("\"fail\"", "\"dud\""), "is damaged: unknown variant `dud`"),
    ] {
        let problem = read(text).unwrap_err();
        assert!(problem.message.contains(cause), "{problem}");
    }
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let file = NamedTempFile::new().unwrap();
    file.as_file().set_len((512 << 20) + 1).unwrap();
    assert!(read_record(file.path()).unwrap_err().message.contains("limit of 512 MiB"));
}
