use crate::{convert, entries, spec};
use modrig_table::Options;
use rstest::rstest;

#[rstest]
fn titles_and_cells_are_read_in_their_usual_spellings(
    #[values(
        "name,table,address,access,min,max,default\nlevel,holding,26,rw,1,1023,16",
        "DEFAULT VALUE,Maximum,Min.,R/W,Addr,Register Type,Parameter\n0x10,3FFh,1,Read/Write,0x001A,4x,Level",
        "Register,Address (hex),Type,Mode,Range,Initial\nLevel,1A,Holding Register,RW,1…1023,16",
        "Register,Name,Type,Access,Range,Default\nHR 26,Level,UINT16,R / W,1-1023,16",
        "Register,Tag,Permissions,Low,High,Reset\n40027,Level,R/W,1,1023,16",
        "Register,Address,Name,Function,Range,Default\n40027,26,Level,03/06/16,1 to 1023,16",
        "Name,Address,Range,Default\nHolding registers\nLevel,26,1..1023,16",
        "Name,Address,Range,Default\nLevel,4x0027,1~1023,16"
    )]
    table: &str,
) {
    let expected =
        "name: level, table: holding, address: 26, access: rw, range: 1..1023, default: 16";
    assert_eq!(entries(&spec(table)), [expected]);
}

#[rstest]
#[case(None, ",00001\n,10002\n,30003\n,40004", "coil 0 discrete 1 input 2 holding 3")]
#[case(None, "coil,1\ninput,30001\nholding,40001", "coil 0 input 0 holding 0")]
#[case(None, "holding,465536", "holding 65535")]
#[case(None, "holding,30001\ninput,0", "holding 30001 input 0")]
#[case(None, "holding,0x9C41", "holding 40001")]
#[case(Some("40001"), "holding,40001\n,7", "holding 0 coil 6")]
#[case(Some("wire"), "holding,40001\nholding,0010", "holding 40001 holding 10")]
#[case(Some("hex"), "holding,0010\nholding,C1", "holding 16 holding 193")]
#[case(Some("from-1"), "holding,1\ncoil,65536", "holding 0 coil 65535")]
fn addresses_become_those_on_the_wire(
    #[case] numbering: Option<&str>,
    #[case] rows: &str,
    #[case] expected: &str,
) {
    let options =
        Options { addresses: numbering.map(|n| n.parse().unwrap()), ..Options::default() };
    let spec = convert(format!("table,address\n{rows}"), &options).unwrap();
    let names = entries(&spec).into_iter().map(|entry| entry[6..].split(',').next().unwrap());
    assert_eq!(Vec::from_iter(names).join(" ").replace('_', " "), expected);
}

#[test]
fn types_counts_and_half_open_ranges_are_carried_over() {
    let table = "name,table,address,type,count,min,max,default\n\
        a,hr,0,,,-5,,\nb,hr,1,DWORD,2,,\"1,000,000\",\nc,ir,0,float,4,-0.125,\"99,5\",\nd,co,0..15,bool,,0,1,ON";
    assert_eq!(
        entries(&spec(table)),
        [
            "name: a, table: holding, address: 0, access: rw, type: i16, range: -5..32767",
            "name: b, table: holding, address: 1, access: rw, type: u32, range: 0..1000000",
            "name: c, table: input, address: 0, count: 2, access: r, type: f32, range: -0.125..99.5",
            "name: d, table: coil, address: 0, count: 16, access: rw, default: 1",
        ]
    );
}

#[test]
fn what_is_left_out_is_said_in_a_comment() {
    let spec = spec("name,table,address,min,max,scale,Unit\nSetpoints\nheat,hr,0,5,30,0.1,°C");
    assert_eq!(
        entries(&spec),
        ["name: heat, table: holding, address: 0, access: rw, derive: reads"]
    );
    for comment in [
        "# min 5, max 30, scale 0.1: give",
        "not used: Unit.",
        "  # Setpoints\n",
        "gives no access",
    ] {
        assert!(spec.contains(comment), "{spec}");
    }
}

#[test]
fn names_are_valid_and_unique() {
    let spec =
        spec("name,table,address\nReserved,ir,0\nreserved,ir,1\n2nd: {x},ir,2\nOn,ir,3\n,ir,4");
    let names = entries(&spec).into_iter().map(|entry| entry[6..].split(',').next().unwrap());
    let expected = ["reserved_input_0", "reserved_input_1", "input_2nd_x", "\"on\"", "input_4"];
    assert_eq!(Vec::from_iter(names), expected);
}

#[test]
fn text_from_the_table_stays_text() {
    let spec = spec("table,address,description\nir,0,\"a \"\"b\"\" }\n- \\ $x #\x1b\"");
    assert!(spec.ends_with("description: \"a \\\"b\\\" } - \\\\ $$x #\u{FFFD}\" }\n"), "{spec}");
}

#[rstest]
#[case("coil,0,R\ndiscrete,0,R", "[1, 2]")]
#[case("holding,0,W\ninput,0,", "[4, 6, 16]")]
#[case("coil,0,RW\nholding,0,R", "[1, 3, 5, 15]")]
fn functions_follow_from_tables_and_access(#[case] rows: &str, #[case] functions: &str) {
    assert!(
        spec(format!("table,address,access\n{rows}")).contains(&format!("functions: {functions} "))
    );
}

#[test]
fn a_register_that_could_lose_the_device_is_marked_disruptive() {
    let spec =
        spec("name,table,address\nSlave ID,hr,0\nBaud rate,hr,1\nPreset,hr,2\nRestarts,ir,0");
    let marked = entries(&spec).into_iter().map(|entry| entry.contains("disruptive: true"));
    assert_eq!(Vec::from_iter(marked), [true, true, false, false]);
}

#[test]
fn options_set_the_name_and_the_line() {
    let options = Options {
        name: Some("Meter: v2".into()),
        mode: "ascii".parse().ok(),
        baud: "19200".parse().ok(),
        unit: "17".parse().ok(),
        ..Options::default()
    };
    let expected =
        "  name: \"Meter: v2\"\n  line: { mode: ascii, baud: 19200, format: 7E1, unit: 17 }";
    assert!(convert("table,address\nir,0", &options).unwrap().contains(expected));
}
