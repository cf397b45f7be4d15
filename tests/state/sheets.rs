//! Sheets in and out.

use part21::state::*;
use part21::{Code, Diagnostics};
use proptest::prelude::*;

use crate::{arm, lines, pump};

const STATES: &str = "state\nA\nB\nC\nD";

fn import(model: &mut Model<'_>, sheet: Sheet, csv: impl AsRef<[u8]>) -> Imported {
    model.import(sheet, csv, &ImportOptions::new()).unwrap()
}

fn four_states() -> Model<'static> {
    let mut model = Model::new(Schema::Ap239Arm);
    import(&mut model, Sheet::States, STATES);
    model
}

fn data(model: &Model<'_>) -> Vec<String> {
    lines(&model.document().unwrap())
}

fn messages(found: &Diagnostics) -> Vec<String> {
    found.iter().map(|it| format!("{}: {}", it.place().unwrap().line(), it.message())).collect()
}

fn starts(model: &Model<'_>) -> Vec<String> {
    model.whole_history().periods().iter().map(|it| it.start().unwrap().to_string()).collect()
}

/// The model that the exported sheets make.
fn through_sheets(model: &Model<'_>) -> Model<'static> {
    let mut again = Model::new(Schema::Ap239Arm);
    model.export().sheets.iter().for_each(|(sheet, csv)| _ = import(&mut again, *sheet, csv));
    again
}

#[test]
fn the_pump_returns_from_its_sheets_and_they_add_nothing_to_it() {
    let export = pump(Schema::Ap239Arm).export();
    assert!(export.losses.is_empty());
    assert_eq!(data(&through_sheets(&pump(Schema::Ap239Arm))), data(&pump(Schema::Ap239Arm)));
    for schema in [Schema::Ap239Arm, Schema::Ap233Arm, Schema::Ap239Mim] {
        let text = pump(schema).document().unwrap().to_canonical();
        let mut read = Model::read(text.parse::<part21::Document>().unwrap()).unwrap();
        assert_eq!(read.export().sheets, export.sheets);
        for (sheet, csv) in &export.sheets {
            assert_eq!(import(&mut read, *sheet, csv).added, 0);
        }
        assert_eq!(read.document().unwrap().to_canonical(), text);
    }
}

#[test]
fn a_sheet_is_read_as_people_save_it() {
    let plain = "state,description,part of\nHot,\"95 °C, or; more\",Läuft\nLäuft,,\n";
    let utf16 = format!("\u{feff}{}", plain.replace("state,description,", "state\tdescription\t"));
    let utf16 = utf16.replace("Hot,", "Hot\t").replace("\",", "\"\t").replace(",,", "");
    let mut expected = Model::new(Schema::Ap239Arm);
    import(&mut expected, Sheet::States, plain);
    for csv in [
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        b"Plant 2;;\r\n\r\n STATE ;Part_Of;Description\r\n;;\r\nHot;l\xe4uft;\"95 \xb0C, or; more\"\r\nL\xe4uft\r\n".to_vec(),
        "sep=|\r|state|description|part of\r0| Hot |95 °C, or; more|Läuft\r1|Läuft||".into(),
        format!("```csv\n{plain}```\n").into_bytes(),
    ] {
        let mut model = Model::new(Schema::Ap239Arm);
        import(&mut model, Sheet::States, &csv);
        assert_eq!(data(&model), data(&expected), "{}", String::from_utf8_lossy(&csv));
    }
}

#[test]
fn a_faulty_row_gives_its_line_and_nothing_is_added() {
    for (sheet, csv, expected) in [
        (Sheet::States, "state,part of\nE,A\nF,Bb", "3: no state is called `Bb`; the nearest"),
        (Sheet::States, "state,description\nE,\"open\nF,x\nG,y", "2: a quotation mark"),
        (Sheet::States, "state,description\nE,\"open\nF,\"x\"\nG,y", "2: a quotation mark"),
        (Sheet::States, "state,description\nE,hot, very", "2: `very` stands under no heading"),
        (Sheet::States, "state,description\nE,a\nE,b", "3: an earlier row gives"),
        (Sheet::States, "name,text\nE,x", "1: the sheet has no heading `state`"),
        (Sheet::States, "state,State\nE,x", "1: the sheet has two columns"),
        (Sheet::Relations, "kind,from,to\nor,A,B\nnand,A,B", "3: `nand` is no kind"),
        (Sheet::Relations, "kind,from,to\nor,A,B\nor,,B", "3: this row has no `from`"),
        (Sheet::Relations, "kind,from,to\ncomplement,A,B", "2: a complement needs two rows"),
        (Sheet::Observations, "item,state,how\nP,A,\nP,A,maybe", "3: `how` is asserted"),
        (
            Sheet::Observations,
            "item,state,start\nP,A,\nP,A,2026-02-30",
            "3: `2026-02-30` is no day",
        ),
        (
            Sheet::Observations,
            "item,state,start,end\nP,A,2026-02-02,2026-02-01",
            "2: the end, 2026-02-01, is before",
        ),
        (
            Sheet::Observations,
            "item,state,start\nP,A,01/02/2026",
            "2: `01/02/2026` may be 2026-02-01 or 2026-01-02; say which with --dates",
        ),
    ] {
        let mut model = four_states();
        let error = model.import(sheet, csv, &ImportOptions::new()).unwrap_err();
        let found = messages(error.diagnostics());
        assert!(found.len() == 1 && found[0].starts_with(expected), "{found:?}");
        assert_eq!(data(&model).len(), 4);
    }
}

#[test]
fn an_order_or_another_date_settles_one_that_reads_two_ways() {
    let read = |rows: &str, options: ImportOptions| {
        let mut model = four_states();
        let done = model.import(Sheet::Observations, format!("item,state,start\n{rows}"), &options);
        done.map(|done| (starts(&model).join(" "), done.warnings.iter().count())).ok()
    };
    let (new, some) =
        (ImportOptions::new, |text: &str, warnings| Some((text.to_owned(), warnings)));
    assert_eq!(read("P,A,01/02/2026", new().dates(DateOrder::MonthFirst)), some("2026-01-02", 0));
    assert_eq!(read("P,A,13/02/2026", new().dates(DateOrder::MonthFirst)), None);
    assert_eq!(read("P,A,01/02/2026\nP,B,13/02/2026", new()), some("2026-02-01 2026-02-13", 0));
    assert_eq!(read("P,A,01/02/2026\nP,B,13/02/2026\nP,C,02/14/2026", new()), None);
    assert_eq!(read("P,A,2026-02-01 08:00", new()), some("2026-02-01T08:00Z", 1));
    assert_eq!(
        read("P,A,2026-02-01 08:00", new().zone("-03:30").unwrap()),
        some("2026-02-01T08:00-03:30", 0)
    );
    assert!(new().zone("Nowhere/Town").is_err());
    if let Ok(berlin) = new().zone("Europe/Berlin") {
        assert_eq!(read("P,A,2026-07-01 08:00", berlin.clone()), some("2026-07-01T08:00+02:00", 0));
        assert_eq!(read("P,A,2026-10-25 02:30", berlin), None);
    }
}

#[test]
fn rows_of_one_kind_and_name_make_one_relationship() {
    let mut model = four_states();
    let csv = "kind,name,from,to\nOR,,A,C\nor,,B,C\nor,,A,D\ntransition,,A,B\ntransition,,C,B\n\
        complement,up,B,D\ncomplement,up,A,D\nProper Subset,x,A,B\nproper_subset,x,C,D";
    let warnings = import(&mut model, Sheet::Relations, csv).warnings;
    let expected = [
        "#5=OR_STATE_CAUSE_EFFECT_DEFINITION('',$,(#3),(#1,#2));",
        "#6=OR_STATE_CAUSE_EFFECT_DEFINITION('',$,(#4),(#1));",
        "#7=STATE_TRANSITION_DEFINITION('',$,(#2),(#1));",
        "#8=STATE_TRANSITION_DEFINITION('',$,(#2),(#3));",
        "#9=STATE_COMPLEMENT_DEFINITION('up',$,(#4),(#2),(#1));",
        "#10=STATE_PROPER_SUBSET_DEFINITION('x',$,(#2,#4),(#1,#3));",
    ];
    assert_eq!(data(&model)[4..], expected);
    assert!(
        matches!(&messages(&warnings)[..], [only] if only.starts_with("9: the rows called `x`"))
    );

    let more = "kind,name,from,to,set\nor,,B,D\ncomplement,up,C,D,2\nor,,A,C";
    assert_eq!(import(&mut model, Sheet::Relations, more).added, 0);
    assert_eq!(data(&model)[5], "#6=OR_STATE_CAUSE_EFFECT_DEFINITION('',$,(#4),(#1,#2));");
    assert_eq!(data(&model)[8], "#9=STATE_COMPLEMENT_DEFINITION('up',$,(#4),(#2),(#1,#3));");
}

#[test]
fn a_later_log_closes_what_was_open() {
    let mut model = four_states();
    let (open, closed) =
        ("item,state,start\nP,A,2026-01-05", "item,state,start,end\nP,A,2026-01-05,2026-01-09");
    let added =
        [open, closed, open, closed].map(|csv| import(&mut model, Sheet::Observations, csv).added);
    assert_eq!(added[1..], [2, 0, 0]);
    let history = model.whole_history();
    assert!(matches!(history.periods(), [only] if only.end().unwrap().to_string() == "2026-01-09"));
}

#[test]
fn an_export_names_what_it_cannot_hold() {
    let export = Model::open("fixtures/state/service-arm.stp").unwrap().export();
    let row = "P-101,Seal worn,2026-03-02T08:15:30.25+05:30,2026-03-09,asserted,Feed pump,Drips at the shaft\r\n";
    assert!(export.sheets[2].1.ends_with(row.as_bytes()));
    let named = |id: u64| export.losses.iter().any(|it| it.instance() == Some(id.into()));
    assert_eq!(
        [23, 24, 43, 45, 1, 20, 22, 30, 31, 34].map(named).map(u8::from),
        [1, 1, 1, 1, 0, 0, 0, 0, 0, 0]
    );

    let mut twins = arm("#1=STATE_DEFINITION('a',$); #2=STATE_DEFINITION('a',$);
        #3=STATE_TRANSITION_DEFINITION('go',$,(#1),(#2));");
    let export = twins.export();
    assert_eq!(crate::blamed(&export.losses), [(Code::ConversionLoss, 1)]);
    assert!(export.sheets[1].1.ends_with(b"transition,go,a (#2),a (#1)\r\n"));
    assert!(export.sheets.iter().all(|(sheet, csv)| import(&mut twins, *sheet, csv).added == 0));
}

fn text() -> impl Strategy<Value = String> {
    "[-=+@'\" ,;|\t\r\n#a1é]{1,5}"
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn any_text_and_any_relationship_returns_and_no_cell_is_a_formula(
        states in prop::collection::btree_map(text(), prop::option::of(text()), 4),
        links in prop::collection::vec((0..5usize, 0..4usize, prop::array::uniform3(prop::collection::btree_set(1..5u64, 1..3))), 0..8),
    ) {
        let mut records = String::new();
        for ((name, description), id) in states.into_iter().zip(1..) {
            let record = part21::Record::new("STATE_DEFINITION").param(name).param(description);
            records += &format!("#{id}={record};");
        }
        let kinds = ["STATE_COMPLEMENT", "STATE_TRANSITION", "XOR_STATE_CAUSE_EFFECT", "COMPOSITION_OF_STATE", "STATE_SYMPTOM"];
        for ((kind, name, sides), id) in links.iter().zip(5..) {
            let sides = sides.iter().take(if *kind == 0 { 3 } else { 2 }).map(|it| it.iter().map(|&id| part21::Id(id)).collect::<Vec<_>>());
            let record = part21::Record::new(&format!("{}_DEFINITION", kinds[*kind]));
            let record = record.params([Some(["", "=go", "part of", "/IGNORE"][*name]), None]).params(sides);
            records += &format!("#{id}={record};");
        }
        let mut model = arm(&records);
        let (export, again) = (model.export(), through_sheets(&model));
        prop_assert!(export.losses.is_empty());
        // The states keep their ids, and the relationships may change theirs.
        let records = |model: &Model<'_>| {
            let mut all: Vec<_> = data(model).iter().map(|it| it.split_once('=').unwrap().1.to_owned()).collect();
            all[4..].sort();
            all
        };
        prop_assert_eq!(records(&again), records(&model));
        for (sheet, csv) in &export.sheets {
            prop_assert_eq!(import(&mut model, *sheet, csv).added, 0);
            let mut reader = csv::ReaderBuilder::new().from_reader(&csv[..]);
            for cell in reader.records().flat_map(|row| row.unwrap().iter().map(String::from).collect::<Vec<_>>()) {
                prop_assert!(!cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.parse::<f64>().is_ok(), "{:?}", cell);
            }
        }
    }
}
