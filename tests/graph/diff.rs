//! What a comparison counts as a difference, and how it reports one.

use part21::graph::{self, DiffOptions, Verdict};
use part21::{Document, Record};

use crate::graphs::{Graph, regular};
use crate::{assert_same, file, fixtures, parse};

fn lines(options: &DiffOptions, old: &Document, new: &Document) -> String {
    let diff = options.compare(old, new);
    assert_ne!(diff.verdict(), Verdict::Undecided);
    let lines: Vec<String> = diff.differences().map(|found| found.to_string()).collect();
    assert_eq!(diff.is_same(), lines.is_empty());
    lines.join("\n")
}

fn report(old: &str, new: &str) -> String {
    lines(&DiffOptions::new(), &parse(old), &parse(new))
}

fn file_report(old: &str, new: &str) -> String {
    lines(&DiffOptions::new(), &file("S", old), &file("S", new))
}

#[test]
fn spelling_does_not_count() {
    let old = r"#1=A('caf\X\E9',1.50E1,+007,#2); #2=(B()C(#1));";
    let new = "#9=(c(#03) b()); /* note */ #3 = a('café', 15., 7, #9);";
    assert_eq!(report(old, new), "");
    for (_, document) in fixtures() {
        assert_same(&document, &parse(&document.to_canonical()));
    }
}

#[test]
fn values_that_only_look_alike_differ() {
    let values = [
        "1",
        "1.",
        "'1'",
        "'#1'",
        "'#2'",
        "(1)",
        "L(1)",
        "M(1)",
        "$",
        "*",
        "''",
        "()",
        "0.",
        "-0.",
        "#1",
        "#7",
        "@7",
        "#A",
        "0.1",
        "0.10000000000000000000001",
    ];
    for (index, old) in values.iter().enumerate() {
        for new in &values[..index] {
            assert_ne!(
                report(&format!("#1=A({old});"), &format!("#1=A({new});")),
                "",
                "{old} {new}"
            );
        }
    }
    assert_ne!(report("#1=A();", "#1=(A());"), "");
    assert_ne!(report("#1=A();", "#1=A(); #2=A();"), "");
}

#[test]
fn a_wrong_link_between_look_alikes_is_that_link() {
    let old = "#1=P(0.); #2=P(0.); #3=U(#1); #4=V(#2); #5=W(#1); #6=X(#2); #7=Y(#1);";
    let new = "#11=Y(#17); #12=X(#16); #13=W(#17); #14=V(#16); #15=U(#16); #16=P(0.); #17=P(0.);";
    assert_eq!(report(old, new), "- #3=U(#1);\n+ #15=U(#16);\n    parameter 1: #1 (P) -> #16 (P)");
}

#[test]
fn a_change_names_its_place() {
    assert_eq!(
        report("#1=(A(1)B('x',((1,2),(3,4))));", "#2=(A(1)B('x',((1,2),(5,4))));").lines().last(),
        Some("    B parameter 2[2][1]: 3 -> 5")
    );
    assert_eq!(
        report("#1=L((#2,#3)); #2=A(); #3=B();", "#1=B(); #2=C(); #3=A(); #4=L((#3,#2,#1));"),
        "- #1=L((#2,#3));\n+ #4=L((#3,#2,#1));\n    parameter 1[2]: added #2 (C)\n+ #2=C();"
    );
    assert_eq!(report("#1=U(#2); #2=A(1);", "#5=B(1); #6=U(#5);"), "- #2=A(1);\n+ #5=B(1);");
}

#[test]
fn a_reordered_list_is_one_difference() {
    let parts = "#2=F(#4); #3=F(#5); #4=P(1.); #5=P(2.);";
    let new = "#14=P(1.); #15=P(2.); #12=F(#14); #13=F(#15); #11=L((#13,#12));";
    assert!(report(&format!("#1=L((#2,#3)); {parts}"), new).starts_with("- #1=L"));
    assert_eq!(report(&format!("#1=L((#2,#3)); {parts}"), new).matches("- #").count(), 1);
}

#[test]
fn dangling_references_count_by_what_they_share() {
    assert_eq!(report("#1=A(#8,#8,#9);", "#1=A(#5,#5,#4);"), "");
    assert_ne!(report("#1=A(#8,#8);", "#1=A(#8,#9);"), "");
    assert_eq!(report("#1=A(#2); #2=B();", "#1=A(#2);"), "- #2=B();");
    assert_eq!(report("#1=A(#2); #2=B();", "#7=A(#9);"), "- #2=B();");
}

#[test]
fn anchors_and_references_count() {
    let data = "DATA; #1=P(#10,@11); #2=P(#10,@11); #3=U(#1); ENDSEC;";
    let old = format!("ANCHOR; <a>=#1; ENDSEC; REFERENCE; #10=<x#y>; @11=<z#w>; ENDSEC; {data}");
    let renumbered = old.replace("#1=", "#7=").replace("#1;", "#7;").replace("#1)", "#7)");
    assert_eq!(file_report(&old, &renumbered.replace("#10", "#20").replace("@11", "@4")), "");
    assert_ne!(file_report(&old, &old.replace("<a>=#1", "<a>=#2")), "");
    assert_eq!(file_report(&old, &old.replace("<a>", "<b>")), "- <a>=#1;\n+ <b>=#1;");
    assert_eq!(file_report(&old, &old.replace("x#y", "x#q")), "- #10=<x#y>;\n+ #10=<x#q>;");
}

#[test]
fn sections_and_scopes_count() {
    let sections =
        |a: &str, b: &str| format!("DATA('a',('S')); {a} ENDSEC; DATA('b',('S')); {b} ENDSEC;");
    assert_eq!(
        file_report(&sections("#1=A(); #2=B();", ""), &sections("#1=A();", "#2=B();")),
        "- #2=B();\n+ #2=B();\n    section: DATA('a',('S')); -> DATA('b',('S'));"
    );
    let scoped = "#1=&SCOPE #2=B(); ENDSCOPE /#2/ A(#2);";
    assert_eq!(report(scoped, "#7=&SCOPE #5=B(); ENDSCOPE /#5/ A(#5);"), "");
    assert_eq!(
        report(scoped, &scoped.replace("/#2/", "")),
        "- #2 is exported from the scope of #1"
    );
    assert!(report(scoped, "#1=A(#2); #2=B();").contains("- #2 is in the scope of #1"));
}

#[test]
fn the_header_counts_only_when_asked() {
    let old = file("S", "DATA; #1=A(); ENDSEC;");
    let mut new = old.clone();
    new.header_mut().set_author(["me"]);
    assert!(graph::diff(&old, &new).is_same());
    let report = lines(&DiffOptions::new().header(true), &old, &new);
    assert!(report.ends_with("    parameter 3[1]: '' -> 'me'"), "{report}");
}

#[test]
fn edits_and_repeats_are_seen_as_they_stand() {
    let mut old = parse("#1=A(#3); #2=X(); #1=A(#3); #3=B(1);");
    old.remove(2).unwrap();
    old.set_param(3, 0, 2).unwrap();
    old.add(Record::new("C")).unwrap();
    assert_same(&old, &parse("#5=C(); #6=B(2); #7=A(#6);"));
}

#[test]
fn a_tolerance_is_absolute_and_only_for_reals() {
    let within = |most: f64, old: &str, new: &str| {
        let [old, new] = [old, new].map(|values| parse(&format!("#1=A({values});")));
        lines(&DiffOptions::new().tolerance(most), &old, &new).is_empty()
    };
    assert!(within(0.1, "1.,L(-0.05)", "1.1,L(0.05)"));
    assert!(within(0.0, "-0.", "0."));
    assert!(!within(0.1, "1.", "1.1000001"));
    assert!(!within(0.1, "1.E9", "1.000000001E9"));
    assert!(!within(5.0, "1", "2"));
    assert!(!within(5.0, "'1.'", "'2.'"));
    assert!(!within(5.0, "1.E400", "2.E400"));
    // Values between the two must not bridge the gap.
    assert!(!within(0.1, "1.,1.08,1.16", "1.24,1.08,1.16"));
}

#[test]
fn dense_points_are_matched_under_a_tolerance() {
    let points = |ids: &mut dyn Iterator<Item = usize>, noise: f64, moved: usize| {
        let point = |(at, id): (usize, usize)| {
            let x = at as f64 * 0.001 + noise + if at == moved { 0.05 } else { 0.0 };
            (id, format!("#{id}=P(({x:.9},{:.3}));", (at * 7 % 500) as f64 * 0.001))
        };
        let lines: std::collections::BTreeMap<_, _> = (0..500).zip(ids).map(point).collect();
        parse(&lines.into_values().collect::<String>())
    };
    let (old, options) = (points(&mut (1..), 0.0, 999), DiffOptions::new().tolerance(0.002));
    let mixed = || (0..).map(|at| at * 37 % 500 + 1);
    assert!(options.compare(&old, &points(&mut mixed(), 1e-5, 999)).is_same());
    let new = points(&mut mixed(), 1e-5, 250);
    let diff = options.compare(&old, &new);
    assert_eq!((diff.verdict(), diff.differences().len()), (Verdict::Different, 1));
}

#[test]
fn one_long_cycle_is_not_two_short_ones() {
    let ring = |len: usize| Graph::from_links((0..len).map(|node| vec![(node + 1) % len]));
    let threes = (0..200).fold(ring(3), |all, _| all.beside(&ring(3)));
    let (old, new) = (threes.beside(&ring(6)), threes.beside(&ring(3)).beside(&ring(3)));
    assert_eq!(graph::diff(&old.document(), &new.shuffled(1)).verdict(), Verdict::Different);
    assert!(graph::diff(&old.document(), &old.shuffled(1)).is_same());
}

#[test]
fn a_long_chain_and_a_long_cycle_are_ordinary() {
    const LEN: usize = 100_000;
    for last in [vec![], vec![0]] {
        let old = Graph::from_links((1..LEN).map(|next| vec![next]).chain([last]));
        let document = old.document();
        assert!(graph::diff(&document, &old.shuffled(2)).is_same());
        let mut new = old.clone();
        new.0[LEN / 2].value = 1;
        assert_eq!(graph::diff(&document, &new.shuffled(2)).differences().len(), 1);
    }
}

#[test]
fn what_cannot_be_decided_is_not_called_same_or_different() {
    // Each of the points is close to one of the other file's, but two share the same one.
    let old = parse("#1=P(0.); #2=P(0.1); #3=P(1.9); #4=P(1.);");
    let new = parse("#1=P(0.5); #2=P(1.8); #3=P(2.); #4=P(1.4);");
    assert_eq!(DiffOptions::new().tolerance(0.6).compare(&old, &new).verdict(), Verdict::Undecided);
    let (old, new) = (regular(300, 2, 1).document(), regular(300, 2, 2).document());
    assert_eq!(graph::diff(&old, &new).verdict(), Verdict::Different);
}

#[test]
fn twins_that_differ_only_far_off_survive_a_removal_elsewhere() {
    // Pairs of twins on one hub; only a user of a user of its target tells one from the other.
    let twins = |n: usize| {
        let [face, a, b, x, y, note] = [0, 1, 2, 3, 4, 5].map(|offset| 10 * n + offset);
        format!(
            "#{face}=FACE({n},#1); #{a}=ASPECT(#1); #{b}=ASPECT(#1); #{x}=USE(#{a},#{face});\n\
             #{y}=USE(#{b},#{face}); #{note}=NOTE(#{a}); #{}=TAG(#{note});",
            note + 1
        )
    };
    let rest: String = (1..40).map(twins).collect();
    let old = parse(&format!("#1=HUB(); #2=SPARE(#1); {rest}"));
    let new = crate::graphs::shuffled(&parse(&format!("#1=HUB(); {rest}")), 3);
    assert_eq!(lines(&DiffOptions::new(), &old, &new), "- #2=SPARE(#1);");
}
