//! The mapping between the ARM and the MIM.

use part21::bind::Ref;
use part21::state::*;
use part21::{Code, Document};

use crate::{arm, blamed, file, lines};

fn mim(data: &str) -> Model<'static> {
    Model::read(file(Schema::Ap239Mim, data)).unwrap()
}

fn convert(model: &Model<'_>, options: ConvertOptions) -> (Vec<String>, Vec<(Code, u64)>) {
    let to = if model.level() == Level::Arm { Level::Mim } else { Level::Arm };
    let conversion = model.convert(to, options).unwrap();
    Model::read(&conversion.document).unwrap();
    (lines(&conversion.document), blamed(&conversion.losses))
}

fn dropping() -> ConvertOptions {
    ConvertOptions::new().drop_unmapped(true)
}

#[test]
fn the_engine_is_the_same_at_both_levels() {
    let (arm, mim) = ("fixtures/state/engine-arm.stp", "fixtures/state/engine-mim.stp");
    for (from, to, level) in [(arm, mim, Level::Mim), (mim, arm, Level::Arm)] {
        let conversion = Model::open(from).unwrap().convert(level, ConvertOptions::new()).unwrap();
        assert!(conversion.losses.is_empty());
        assert_eq!(conversion.document.to_canonical(), Document::open(to).unwrap().to_canonical());
    }
}

#[test]
fn each_subtype_has_its_fixed_name_and_its_sides_in_place() {
    let source = Document::open("fixtures/state/all-arm.stp").unwrap();
    let plain = ConvertOptions::new().plain(true);
    let mim = Model::read(&source).unwrap().convert(Level::Mim, plain).unwrap().document;
    let mut subtypes = 0;
    for old in source.instances().filter(|it| it.param(2).is_some_and(|it| it.as_list().is_some()))
    {
        let (new, name) = (mim.get(old.id()).unwrap(), old.type_name());
        assert_eq!(new.param(2), old.param(2));
        if !name.ends_with("RELATIONSHIP") {
            subtypes += 1;
            let fixed = name.to_lowercase().replace('_', " ");
            assert_eq!(new.param(0).unwrap().as_text().unwrap(), fixed);
        }
    }
    assert_eq!(subtypes, 16);
    assert!(!mim.to_canonical().contains("/ARM_"));
    let text = |id: u64| mim.get(id).unwrap().to_string();
    assert_eq!(text(21), "#21=ASCRIBABLE_STATE('state assertion',$,#275,#75);");
    assert_eq!(text(251), "#251=ASCRIBABLE_STATE_RELATIONSHIP('finding',$,#21,#226);");
    assert_eq!(text(311), "#311=APPLIED_STATE_TYPE_ASSIGNMENT(#275,#252,(#95));");
    assert!(text(343).ends_with("(#780),(#104,#558,#627));"));
}

#[test]
fn markers_stand_only_where_something_would_be_lost() {
    let model = arm("#1=STATE_DEFINITION('a',$); #2=STATE_DEFINITION('b',$); #3=STATE('s',$);
        #4=STATE_TRANSITION_DEFINITION('state transition definition',$,(#1),(#2));
        #5=STATE_ASSERTION('seen','twice',#3,#1);
        #6=STATE_DEFINITION_RELATIONSHIP('state subset definition',$,(#1),(#2));
        #7=STATE_COMPLEMENT_DEFINITION('state complement definition',$,(#1),(#1),(#2));");
    let (found, losses) = convert(&model, ConvertOptions::new());
    assert_eq!((&found[5][..], losses), ("#6=STATE_TYPE_RELATIONSHIP('',$,(#1),(#2));", vec![]));
    let expected = [
        "#8=APPLICATION_CONTEXT('product life cycle support');",
        "#9=APPLICATION_PROTOCOL_DEFINITION('international standard','product_life_cycle_support',2005,#8);",
        "#10=PRODUCT_CONTEXT('',#8,'');",
        "#11=IDENTIFICATION_ROLE('',$);",
        "#12=APPLIED_IDENTIFICATION_ASSIGNMENT('/ARM_STATE',#11,(#3));",
        "#13=IDENTIFICATION_ROLE('seen','twice');",
        "#14=APPLIED_IDENTIFICATION_ASSIGNMENT('/ARM_NAME',#13,(#5));",
        "#15=IDENTIFICATION_ROLE('state subset definition',$);",
        "#16=APPLIED_IDENTIFICATION_ASSIGNMENT('/ARM_NAME',#15,(#6));",
        "#17=APPLIED_IDENTIFICATION_ASSIGNMENT('/ARM_SET_1',#11,(#1,#7));",
        "#18=APPLIED_IDENTIFICATION_ASSIGNMENT('/ARM_SET_2',#11,(#2,#7));",
    ];
    assert_eq!(found[7..], expected);
    let (found, losses) = convert(&model, ConvertOptions::new().plain(true));
    let expected_plain = [
        "#11=IDENTIFICATION_ROLE('seen','twice');",
        "#12=APPLIED_IDENTIFICATION_ASSIGNMENT('',#11,(#5));",
    ]
    .map(String::from);
    assert_eq!(
        (&found[10..], losses),
        (&expected_plain[..], [3, 6, 7].map(|id| (Code::ConversionLoss, id)).to_vec())
    );
}

#[test]
fn reference_data_and_subjects_meet_the_rules_of_the_mim() {
    let model = arm("#1=EXTERNAL_CLASS_LIBRARY('urn:x','all'); #2=EXTERNAL_CLASS('c','C',$,#1);
        #3=CLASSIFICATION_ASSIGNMENT(#2,(#4),'why'); #4=PART('p',$,$);
        #5=PART_VERSION('/IGNORE',$,#4); #6=PART_VERSION('/IGNORE',$,#4);");
    let found = convert(&model, ConvertOptions::new()).0;
    let expected = [
        "#1=EXTERNAL_CLASS_LIBRARY(IDENTIFIER('urn:x'));",
        "#2=EXTERNALLY_DEFINED_CLASS('C',$,IDENTIFIER('c'),#1);",
        "#3=APPLIED_CLASSIFICATION_ASSIGNMENT(#2,#12,(#4));",
        "#4=PRODUCT('p','',$,(#9));",
        "#5=PRODUCT_DEFINITION_FORMATION('/IGNORE',$,#4);",
        "#6=PRODUCT_DEFINITION_FORMATION('/IGNORE #6',$,#4);",
        "#10=DESCRIPTION_ATTRIBUTE('all',#1);",
        "#11=ID_ATTRIBUTE('c',#2);",
        "#12=CLASSIFICATION_ROLE('','why');",
        "#13=IDENTIFICATION_ROLE('name',$);",
        "#14=APPLIED_IDENTIFICATION_ASSIGNMENT('/ARM_UNSET',#13,(#4));",
        "#15=IDENTIFICATION_ROLE('/IGNORE',$);",
        "#16=APPLIED_IDENTIFICATION_ASSIGNMENT('/ARM_ID',#15,(#6));",
        "#17=PRODUCT_RELATED_PRODUCT_CATEGORY('part','implied by the kind of product',(#4));",
    ];
    assert_eq!([&found[..6], &found[9..]].concat(), expected);
}

#[test]
fn an_assignment_to_many_items_is_split_with_what_refers_to_it() {
    let model = mim("#1=STATE_TYPE('a',$); #2=STATE_TYPE_ROLE('r',$);
        #3=ACTION_METHOD('m',$,'',''); #4=ACTION_METHOD('n',$,'','');
        #5=APPLIED_STATE_TYPE_ASSIGNMENT(#1,#2,(#4,#3));
        #6=CLASS('c',$); #7=CLASSIFICATION_ROLE('',$); #8=APPLIED_CLASSIFICATION_ASSIGNMENT(#6,#7,(#5));");
    let expected = [
        "#5=APPLIED_STATE_DEFINITION_ASSIGNMENT(#1,#3,#2);",
        "#6=CLASS('/NULL','c',$);",
        "#8=CLASSIFICATION_ASSIGNMENT(#6,(#5,#9),$);",
        "#9=APPLIED_STATE_DEFINITION_ASSIGNMENT(#1,#4,#2);",
    ];
    assert_eq!(convert(&model, ConvertOptions::new()).0[4..], expected);

    let mut model = model;
    model.assigning_reference_data(9, "Urgent").unwrap();
    let added = model.document().unwrap().get(12).unwrap().param(2).unwrap().to_string();
    assert_eq!(added, "(#5)");
    assert!(
        model
            .update(Ref::new(1), &StateDefinition { name: "b".into(), description: None })
            .is_err()
    );
}

#[test]
fn what_the_arm_cannot_hold_is_left_unbound_and_reported() {
    let model = mim(
        "#1=STATE_TYPE('a',$); #2=STATECHAR_OBJECT('extra',$,'x',$); #3=STATE_PREDICTED('p',$);
        #4=ASCRIBABLE_STATE('guess',$,#1,#2);
        #5=ASCRIBABLE_STATE('state assertion','own',#1,#2);
        #6=ASCRIBABLE_STATE_RELATIONSHIP('',$,#5,#5);
        #7=STATE_OBSERVED_RELATIONSHIP('state predicted to observed',$,(#3),(#3));
        #8=STATE_TYPE_RELATIONSHIP('state complement definition',$,(#1),(#1));
        #9=IDENTIFICATION_ROLE('',$); #10=APPLIED_IDENTIFICATION_ASSIGNMENT('/ARM_STATE',#9,(#1));",
    );
    let mut expected = [4, 6, 7, 8].map(|id| (Code::Unmapped, id)).to_vec();
    expected.push((Code::BadMarker, 10));
    assert_eq!(blamed(model.diagnostics()), expected);
    assert!(model.convert(Level::Arm, ConvertOptions::new()).is_err());
    let (found, losses) = convert(&model, dropping());
    let expected = [
        "#1=STATE_DEFINITION('a',$);",
        "#2=STATE_OBSERVED('x',$);",
        "#3=STATE_PREDICTED('p',$);",
        "#5=STATE_ASSERTION('state assertion','own',#2,#1);",
        "#8=STATE_DEFINITION_RELATIONSHIP('state complement definition',$,(#1),(#1));",
    ];
    assert_eq!(found, expected);
    assert_eq!(losses.iter().map(|it| it.1).collect::<Vec<_>>(), [2, 4, 6, 7, 8, 9, 10]);
}

#[test]
fn what_has_no_mapping_is_refused_or_dropped_with_its_dependants() {
    let model = arm("#1=LOCATION('a',$); #2=LOCATION('b',$); #3=STATE('s',$);
        #4=STATE_ROLE('r',$); #5=APPLIED_STATE_ASSIGNMENT(#3,#1,#4); #6=CLASS('','',$);
        #7=CLASSIFICATION_ASSIGNMENT(#6,(#5),$); #8=CLASSIFICATION_ASSIGNMENT(#6,(#3,#5),$);
        #9=(SEQUENCE_OF_STATE()STATE_RELATIONSHIP('',$,(#3),(#3))STATE_TRANSITION());");
    let error = model.convert(Level::Mim, ConvertOptions::new()).unwrap_err();
    let first = error.diagnostics().iter().next().unwrap().message();
    assert_eq!(first, "2 instances of LOCATION: no counterpart at the other level");
    let (found, losses) = convert(&model, dropping());
    assert_eq!(losses, [1, 5, 7, 8, 9].map(|id| (Code::Unmapped, id)));
    assert!(
        found[3].starts_with("#8=")
            && found[3].ends_with(",(#3));")
            && found[4].starts_with("#10=")
    );
}

#[test]
fn a_marker_is_no_identifier() {
    let model = arm("#1=STATE('s',$); #2=IDENTIFICATION_ASSIGNMENT('/ARM_NAME','',$,(#1));");
    let error = model.convert(Level::Mim, dropping()).unwrap_err();
    assert_eq!(blamed(error.diagnostics()), [(Code::BadMarker, 2)]);
}

#[test]
fn a_category_says_what_kind_a_product_is() {
    let model = mim("#1=APPLICATION_CONTEXT('product life cycle support'); #2=PRODUCT_CONTEXT('',#1,'');
        #3=PRODUCT('a','',$,(#2)); #4=PRODUCT('b','',$,(#2)); #5=PRODUCT('c','',$,(#2));
        #6=PRODUCT_RELATED_PRODUCT_CATEGORY('physically realized product',$,(#3));
        #7=PRODUCT_RELATED_PRODUCT_CATEGORY('tool',$,(#4));
        #8=PRODUCT_RELATED_PRODUCT_CATEGORY('document',$,(#5)); #9=PRODUCT_DEFINITION_FORMATION('1',$,#3);");
    let expected = [
        "#3=PRODUCT_AS_INDIVIDUAL('a','',$);",
        "#4=PART('b','',$);",
        "#7=PRODUCT_CATEGORY($,'tool',$);",
        "#8=PRODUCT_CATEGORY($,'document',$);",
        "#9=PRODUCT_AS_REALIZED('1',$,#3);",
        "#10=PRODUCT_CATEGORY_ASSIGNMENT(#7,(#4));",
    ];
    assert_eq!(convert(&model, dropping()).0, expected);
}

#[test]
fn a_new_mim_file_takes_only_what_has_a_mapping() {
    let mut model = Model::new(Schema::Ap239Mim);
    model.representing_state_type("Worn").unwrap();
    let text = model.document().unwrap().to_canonical();
    assert!(text.contains("#1=STATE_TYPE(") && text.contains("APPLICATION_PROTOCOL_DEFINITION"));
    model.add(&Condition { name: "c".into(), description: None }).unwrap();
    assert_eq!(blamed(model.document().unwrap_err().diagnostics())[0].0, Code::Unmapped);
}

/// Each `-mim.stp` was written by version 0.1.0, and its `-arm.stp` is how that version read it.
#[test]
fn what_the_release_wrote_reads_the_same() {
    for name in ["all", "applied", "markers", "plain"] {
        let open = |level| Document::open(format!("fixtures/state/released/{name}-{level}.stp"));
        let model = Model::read(open("mim").unwrap()).unwrap();
        assert_eq!(
            convert(&model, ConvertOptions::new()).0,
            lines(&open("arm").unwrap()),
            "{name}"
        );
    }
}

#[test]
fn dates_people_views_and_the_order_of_sets_survive() {
    let model = Model::open("fixtures/state/service-arm.stp").unwrap();
    let (found, losses) = convert(&model, ConvertOptions::new());
    for line in [
        "#6=PRODUCT_AS_INDIVIDUAL_VIEW('installed','As installed',#2,#3);",
        "#30=CALENDAR_DATE(2026,2,3);",
        "#31=COORDINATED_UNIVERSAL_TIME_OFFSET(5,30,.AHEAD.);",
        "#43=PERSON('','Rao','Asha',('K.'),('Dr.'),$);",
        "=NAME_ATTRIBUTE('fitter',#44);",
        "#4=PRODUCT_DEFINITION_CONTEXT('part definition',",
        "#34=APPLIED_DATE_AND_TIME_ASSIGNMENT(#33,",
        "#46=APPLIED_ORGANIZATION_ASSIGNMENT(#40,",
    ] {
        assert!(found.iter().any(|it| it.contains(line)), "{line}");
    }
    let back = convert(&mim(&found.concat()), ConvertOptions::new());
    assert_eq!((back, losses), ((lines(&model.document().unwrap()), vec![]), vec![]));

    let model =
        arm("#1=STATE_DEFINITION('a',$); #2=STATE_DEFINITION('b',$); #5=STATE_DEFINITION('c',$);
        #3=STATE_COMPLEMENT_DEFINITION('',$,(#5,#1),(#5,#2),(#2,#5,#1));
        #4=OR_STATE_CAUSE_EFFECT_DEFINITION('or',$,(#1),(#5,#2));
        #6=TIME_OFFSET(0,$,.EXACT.); #7=LOCAL_TIME(1,2,3.00000000000000000001,#6);");
    let there = mim(&convert(&model, ConvertOptions::new()).0.concat());
    assert_eq!(convert(&there, ConvertOptions::new()).0, lines(&model.document().unwrap()));
}

#[test]
fn the_forms_of_other_software_are_read() {
    let model = mim("#1=STATE_TYPE('T',$); #2=STATE_OBSERVED('o',$);
        #3=ASCRIBABLE_STATE('state assertion',$,#1,#2); #4=IDENTIFICATION_ROLE('reading','118 C');
        #5=APPLIED_IDENTIFICATION_ASSIGNMENT('',#4,(#3,#2,#7));
        #6=ASCRIBABLE_STATE('state assessment',$,#1,#2); #7=ASCRIBABLE_STATE_RELATIONSHIP('',$,#3,#6);
        #8=SBB_CHARACTERIZED_STATE_TYPE('x',$,'On',$); #9=ORDINAL_DATE(2024,60);
        #10=WEEK_OF_YEAR_AND_DAY_DATE(2026,1,1); #11=PERSON('E-77',$,'Asha',$,$,$);");
    let expected = [
        "#3=STATE_ASSERTION('reading','118 C',#2,#1);",
        "#5=IDENTIFICATION_ASSIGNMENT('','reading','118 C',(#2));",
        "#6=STATE_ASSESSMENT('state assessment',$,#2,#1);",
        "#7=DEFINED_STATE_RELATIONSHIP('reading','118 C',#3,#6);",
        "#8=STATE_DEFINITION('On',$);",
        "#9=CALENDAR_DATE(2024,2,29);",
        "#10=CALENDAR_DATE(2025,12,29);",
        "#11=PERSON('/NULL','Asha',$,$,$);",
        "#12=IDENTIFICATION_ASSIGNMENT('E-77','person id',$,(#11));",
    ];
    let (found, losses) = convert(&model, ConvertOptions::new());
    assert_eq!(
        (&found[2..], losses),
        (&expected.map(String::from)[..], vec![(Code::ConversionLoss, 8)])
    );
}

#[test]
fn threads_give_each_further_item_of_an_assignment_its_own_id() {
    let mut data = "#1=STATE_TYPE('worn',$);#2=STATE_TYPE_ROLE('possible',$);\
        #3=ACTION_METHOD('a',$,'c','p');#4=ACTION_METHOD('b',$,'c','p');"
        .to_owned();
    for id in 5..=5000 {
        let items = if id % 1000 == 0 { "#3,#4" } else { "#3" };
        data += &format!("#{id}=APPLIED_STATE_TYPE_ASSIGNMENT(#1,#2,({items}));\n");
    }
    let model = mim(&data);
    let to_second = model.all::<AppliedStateDefinitionAssignment>();
    let to_second = to_second.filter(|(_, it)| it.assigned_to.id().0 == 4).map(|(at, _)| at.id().0);
    assert!(to_second.eq(5001..=5005));
    assert_eq!(model.binding().document().len(), 5005);
}
