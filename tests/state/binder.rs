use part21::bind::{Binder, Binding, Derivable, Logical, Ref, Set, entities, select};
use part21::express::Schema;
use part21::{Code, Diagnostics, Document, Id, Param};

entities! {
    const SCHEMA;
    struct Item = "ITEM" { name: String }
    struct Left = "LEFT": Item { name: String, weight: f64 }
    struct Right = "RIGHT": Item { name: String, count: Derivable<i64> }
    struct Both = "BOTH": Left, Right { name: String, weight: f64, count: Derivable<i64>, r#true: Logical }
    struct Node = "NODE" { next: Option<Ref<Node>>, items: Set<Ref<Item>, 0> }
    struct Narrow = "NARROW": Node { next: Option<Ref<Node>>, lefts: Set<Ref<Left>> }
    struct Holder = "HOLDER" { values: Vec<Choice>, pair: [i64; 2] }
    struct Owner = "OWNER" { of: Ref<Owned> }
}

select! {
    enum Choice = "choice" { Left(Ref<Left>), Node(Ref<Node>), Nested(Inner), Many(Vec<Choice>) = "MANY" }
    enum Inner = "inner" { Size(f64) = "SIZE", Right(Ref<Right>) }
    enum Owned = "owned" {}
}

fn bind(text: &str) -> Binding<'static> {
    Binder::new(SCHEMA).bind_lenient(text.parse::<Document>().unwrap())
}

fn faults(text: &str) -> Vec<(Code, String)> {
    bind(text).diagnostics().iter().map(|it| (it.code(), it.message().to_owned())).collect()
}

#[test]
fn an_instance_reads_as_each_of_its_entities() {
    for text in [
        "#1=BOTH('a',1.5,3,.U.);",
        "#1 = ( BOTH ( .U. ) EXTRA('x)') ITEM('a') LEFT(1.5) RIGHT( 3 ) );",
    ] {
        let file = bind(text);
        assert!(file.diagnostics().is_empty(), "{:?}", file.diagnostics());
        let (name, count) = (String::from("a"), Derivable::Given(3));
        assert_eq!(file.get(Ref::new(1)), Some(Item { name: name.clone() }));
        assert_eq!(file.get(Ref::new(1)), Some(Right { name: name.clone(), count }));
        let both = Both { name, weight: 1.5, count, r#true: Logical::Unknown };
        assert_eq!(file.get(Ref::new(1)), Some(both));
        assert_eq!(file.get(Ref::<Node>::new(1)), None);
        let names = file.attributes(1, file.entity_types(1)[0]).unwrap().map(|it| it.0);
        assert_eq!(names.collect::<Vec<_>>(), ["name", "weight", "count", "true"]);
    }
}

#[test]
fn a_select_takes_the_variant_that_fits() {
    let file = bind(
        "#1=HOLDER((#2,#3,#4,#5,SIZE(2),MANY((SIZE(1.)))),(1,2));
         #2=NODE($,()); #3=RIGHT('',*); #4=LEFT('',1.); #5=STRANGER();",
    );
    let expected = [
        Choice::Node(Ref::new(2)),
        Choice::Nested(Inner::Right(Ref::new(3))),
        Choice::Left(Ref::new(4)),
        Choice::Left(Ref::new(5)),
        Choice::Nested(Inner::Size(2.0)),
        Choice::Many(vec![Choice::Nested(Inner::Size(1.0))]),
    ];
    let holder = file.get(Ref::<Holder>::new(1)).unwrap();
    assert_eq!(holder.values, expected);
    assert_eq!(
        part21::bind::Entity::to_record(&holder).to_string(),
        "HOLDER((#2,#3,#4,#5,SIZE(2.),MANY((SIZE(1.)))),(1,2))"
    );
}

#[test]
fn every_fault_is_reported_with_what_was_expected() {
    let found = faults(
        "#8=X(); #1=BOTH($,'x',1.5,.X.); #2=NODE(#1,(#9,#3,#3)); #3=ITEM(*); #4=ITEM(1,2);
         #5=(LEFT(1.)RIGHT(1)); #6=HOLDER((OTHER(1),#3),(1)); #7=NARROW($,(#3));",
    );
    let expected = [
        (Code::MissingValue, "#1 BOTH.name: expected STRING (a string), found $"),
        (
            Code::WrongType,
            "#1 BOTH.weight: expected REAL (a real, with a point), found the string 'x'",
        ),
        (Code::WrongType, "#1 BOTH.count: expected INTEGER (an integer), found the real 1.5"),
        (Code::BadEnumeration, "#1 BOTH.true: expected LOGICAL (.T., .F. or .U.), found .X."),
        (Code::WrongTarget, "#2 NODE.next: expected NODE, found #1 (BOTH)"),
        (
            Code::DuplicateMember,
            "#2 NODE.items: expected no member twice in SET [0:?] OF ITEM, found #3 at places 2 and 3",
        ),
        (Code::DanglingReference, "#2 NODE.items: #9 is not defined"),
        (Code::DerivedValue, "#3 ITEM.name: expected STRING (a string), found *"),
        (Code::ParameterCount, "#4: expected 1 parameter for ITEM, found 2"),
        (Code::BadComplex, "#5: the part ITEM is missing, which is a supertype of LEFT"),
        (
            Code::WrongType,
            "#6 HOLDER.values: expected choice (a reference, or a typed value such as MANY(...)), found OTHER(...)",
        ),
        (Code::WrongTarget, "#6 HOLDER.values: expected choice, found #3 (ITEM)"),
        (
            Code::AggregateSize,
            "#6 HOLDER.pair: expected 2 members in LIST [2:2] OF INTEGER, found 1",
        ),
        (Code::WrongTarget, "#7 NARROW.lefts: expected LEFT, found #3 (ITEM)"),
    ];
    assert_eq!(found, expected.map(|(code, message)| (code, message.to_owned())));
}

#[test]
fn the_binder_and_the_schema_check_differ_only_by_their_options() {
    let schema: Schema = "SCHEMA s; ENTITY item; name : STRING; END_ENTITY;
        ENTITY left SUBTYPE OF (item); weight : REAL; END_ENTITY; END_SCHEMA;"
        .parse()
        .unwrap();
    let (wrong, range) = (Code::WrongType, Code::NumberRange);
    for (weight, by_binder, by_schema) in [
        ("1.5", &[][..], &[][..]),
        ("'x'", &[wrong], &[wrong]),
        ("3", &[], &[wrong]),
        ("9007199254740993", &[range], &[wrong]),
        ("1.E999", &[range], &[]),
        ("@3", &[wrong], &[]),
        ("(#9)", &[wrong], &[Code::DanglingReference, wrong]),
    ] {
        let file = bind(&format!("#1=LEFT('',{weight});"));
        let codes = |found: &Diagnostics| found.iter().map(|it| it.code()).collect::<Vec<_>>();
        assert_eq!(codes(file.diagnostics()), by_binder, "{weight}");
        assert_eq!(codes(schema.check(file.document()).diagnostics()), by_schema, "{weight}");
        assert_eq!(file.get(Ref::<Left>::new(1)).is_some(), by_binder.is_empty(), "{weight}");
    }
}

#[test]
fn what_is_not_declared_is_not_checked() {
    let text = "#1=SUB('a',#9); #2=(EXTRA(#9)ITEM('b')); #3=SUB(); #4=(EXTRA()ITEM('b',#9));";
    let binder = Binder::new(SCHEMA).subtype::<Item>("sub");
    let file = binder.bind_lenient(text.parse::<Document>().unwrap());
    let messages: Vec<_> = file.diagnostics().iter().map(|it| it.message()).collect();
    let expected = [
        "#3: expected at least 1 parameter for SUB, found 0",
        "#4: expected 1 parameter for ITEM, found 2",
    ];
    assert_eq!(messages, expected);
}

#[test]
fn a_fault_points_at_its_value_and_does_not_spread() {
    let file = bind("#1=NODE($,(#2));\n#2=LEFT('a',\n  'b');");
    let places: Vec<_> = file.diagnostics().iter().map(|it| it.place().unwrap()).collect();
    assert_eq!((places.len(), places[0].line(), places[0].column()), (1, 3, 3));
    assert_eq!(file.all::<Node>().count(), 1);
    assert_eq!(file.all::<Item>().count(), 0);
}

#[test]
fn cycles_can_be_built_and_followed_both_ways() {
    let mut file = bind("#1=ITEM('a');");
    assert_eq!(file.users::<Node>(1).count(), 0);
    let first = file.reserve::<Node>().unwrap();
    let second = file.add(&Node { next: Some(first), items: [Ref::new(1)].into() }).unwrap();
    assert!(file.clone().into_document().is_err());
    file.insert(first, &Node { next: Some(second), items: [Ref::new(1)].into() }).unwrap();

    let users = |file: &Binding<'_>, id: Id| -> Vec<_> {
        file.users::<Node>(id).map(|(user, _)| user).collect()
    };
    assert_eq!(users(&file, Id(1)), [second, first]);
    assert_eq!(users(&file, first.id()), [second]);
    file.update(second, &Node { next: None, items: Set::default() }).unwrap();
    assert_eq!(users(&file, first.id()), []);
    let text = file.into_document().unwrap().to_canonical();
    assert_eq!(text, "#1=ITEM('a');\n#2=NODE(#3,(#1));\n#3=NODE($,());\n");
}

#[test]
fn an_edit_touches_only_what_it_changes() {
    let document: Document = "#1=(ITEM('a')LEFT(0.12345678901234567890123)MORE(1));
        #2 = ODD( 'b' , 7 ); #3=SUB('c',8);"
        .parse()
        .unwrap();
    let mut file = Binder::new(SCHEMA).subtype::<Item>("sub").bind(&document).unwrap();
    let left = Left { name: "new".into(), ..file.get(Ref::new(1)).unwrap() };
    file.update(Ref::new(1), &left).unwrap();
    file.update(Ref::new(3), &Item { name: "d".into() }).unwrap();
    let refused = file.add(&Narrow { next: None, lefts: [Ref::new(3)].into() }).unwrap_err();
    assert!(refused.to_string().contains("expected LEFT, found #3 (SUB)"));

    let mut out = Vec::new();
    file.document().write(&mut out).unwrap();
    let expected = "#1=(ITEM('new')LEFT(0.12345678901234567890123)MORE(1));
        #2 = ODD( 'b' , 7 ); #3=SUB('d',8);";
    assert_eq!(String::from_utf8(out).unwrap(), expected);
}

#[test]
fn complex_instances_can_be_added() {
    let mut file = bind("#1=ITEM('');");
    let left = Left { name: "a".into(), weight: 1.0 };
    let mut right = Right { name: "a".into(), count: Derivable::Derived };
    let id = file.add_complex(&[&right, &left]).unwrap();
    assert_eq!(file.document().get(id).unwrap().to_string(), "#2=(ITEM('a')LEFT(1.)RIGHT(*));");
    assert_eq!(file.get(Ref::new(id)), Some(left.clone()));
    right.name.push('b');
    assert!(file.add_complex(&[&right, &left]).is_err());
}

#[test]
fn a_binder_extends_a_select() {
    let document: Document = "#1=OWNER(#2); #2=LEFT('',1.); #3=OWNER(#4); #4=X();".parse().unwrap();
    let faults = Binder::new(SCHEMA).bind(&document).unwrap_err();
    assert_eq!(
        faults.diagnostics().iter().map(|it| it.instance()).collect::<Vec<_>>(),
        [Some(Id(1))]
    );
    let file = Binder::new(SCHEMA).admit::<Owned, Item>().bind(&document).unwrap();
    assert!(file.cast::<Owned>(2).is_some() && file.cast::<Owned>(1).is_none());
}

#[test]
fn exported_units_bind() {
    entities! {
        const UNITS;
        struct Named = "NAMED_UNIT" { dimensions: Derivable<Id> }
        struct Si = "SI_UNIT": Named { dimensions: Derivable<Id>, prefix: Param, name: Param }
    }
    let document = Document::open("fixtures/exported/bracket.stp").unwrap();
    let file = Binder::new(UNITS).bind(document).unwrap();
    let names: Vec<_> = file.all::<Si>().map(|(_, unit)| unit.name.to_string()).collect();
    assert_eq!(names, [".METRE.", ".RADIAN.", ".STERADIAN."]);
}

#[test]
fn strings_end_and_decode_rightly_at_any_length() {
    for length in 0..20 {
        for tail in ["", "'", "''x", "\\", "é", "\n"] {
            let name = "a".repeat(length) + tail;
            let file = bind(&format!("#1=X(); #2=LEFT({},2.); #3=X(1,2,3);", Param::from(&name)));
            assert_eq!(file.get(Ref::new(2)), Some(Left { name, weight: 2.0 }));
        }
    }
    let file = bind("#1=X(); #2=ITEM('raw é, and a line\r\n break'); #3=X(1,2,3);");
    assert_eq!(file.get(Ref::<Item>::new(2)).unwrap().name, "raw é, and a line break");
}

#[test]
fn a_type_that_the_binder_was_never_given_does_not_look_like_an_empty_file() {
    use rayon::iter::ParallelIterator;
    entities! {
        #[allow(dead_code)]
        const FORGOTTEN;
        struct Tag = "TAG" { of: Ref<Item> }
        struct Heavy = "LEFT" { label: String, mass: f64 }
        struct Absent = "ABSENT" {}
    }
    let file = bind("#1=LEFT('a',1.5); #2=TAG(#1); #3=NODE($,());");
    let tags = vec![(Ref::new(2), Tag { of: Ref::new(1) })];
    assert_eq!(file.all::<Tag>().collect::<Vec<_>>(), tags);
    assert_eq!(file.par_all::<Tag>().collect::<Vec<_>>(), tags);
    assert_eq!(file.try_all::<Tag>().unwrap().collect::<Vec<_>>(), tags);
    assert_eq!(file.all::<Heavy>().next().unwrap().1.mass, 1.5);
    assert_eq!(file.try_all::<Absent>().unwrap().count(), 0);

    // Only the faults of the type that is asked for count.
    let file = bind("#1=ITEM('a'); #2=TAG(#1); #3=TAG(#4); #4=NODE(1,());");
    assert_eq!((file.all::<Tag>().count(), file.try_all::<Item>().unwrap().count()), (1, 1));
    let error = file.try_all::<Tag>().err().unwrap().to_string();
    assert!(error.contains("#3 TAG.of: expected ITEM") && !error.contains("more"), "{error}");
    assert!(file.try_all::<Node>().is_err());
}
