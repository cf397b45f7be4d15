//! Users, extracting, merging and renumbering.

use part21::graph::{self, Direction, Users};
use part21::{Code, Document, ErrorKind, Id, Mode, ReadOptions, Record};
use proptest::prelude::*;

use crate::graphs::{Dice, Graph, Node, config, graph};
use crate::{assert_same, bytes, codes, file, fixture, fixtures, ids, parse, written};

fn data(document: &Document) -> String {
    let text = written(document);
    text[text.find("ENDSEC;\n").unwrap() + 8..].to_owned()
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn users_are_the_reverse_of_references(graph in graph(20, 2), seed: u64) {
        let document = graph.shuffled(seed);
        let users = Users::new(&document);
        for id in document.instances().map(|found| found.id()) {
            let expected = document.instances().filter(|user| user.references().any(|to| to == id));
            prop_assert!(users.of(id).map(|user| user.id()).eq(expected.map(|user| user.id())));
        }
    }

    #[test]
    fn renumbering_keeps_the_data(graph in graph(30, 2), seed: u64) {
        let mut document = graph.shuffled(seed);
        if document.len() > 1 {
            document.remove(1).unwrap();
        }
        let dense = graph::renumber(&document).unwrap();
        prop_assert!(ids(&dense).into_iter().eq(1..=document.len() as u64));
        assert_same(&document, &dense);
    }

    #[test]
    fn merging_keeps_the_data_of_both(one in graph(20, 2), other in graph(20, 2), seed: u64) {
        let merged = graph::merge([&one.shuffled(seed), &other.shuffled(!seed)]).unwrap();
        assert_same(&merged, &one.beside(&other).document());
    }

    #[test]
    fn extracting_keeps_just_what_is_reached(graph in graph(30, 2), seed: u64) {
        let mut reached = vec![Dice(seed).below(graph.0.len())];
        let mut nodes = Vec::new();
        while let Some(&next) = reached.get(nodes.len()) {
            let place = |&to: &usize| reached.iter().position(|&known| known == to).unwrap_or_else(|| {
                reached.push(to);
                reached.len() - 1
            });
            nodes.push(Node { value: graph.0[next].value, links: graph.0[next].links.iter().map(place).collect() });
        }
        let part = graph::extract(&graph.document(), [Id(reached[0] as u64 + 1)]).unwrap();
        assert_same(&part, &Graph(nodes).document());
    }
}

#[test]
fn every_fixture_keeps_its_data() {
    for (path, document) in fixtures() {
        println!("{}", path.display());
        // Read again from the bytes alone, as the next program will.
        let again =
            |made: part21::Result<Document>| Document::from_bytes(bytes(&made.unwrap())).unwrap();
        let dense = again(graph::renumber(&document));
        assert_same(&document, &dense);
        assert_eq!(bytes(&graph::renumber(&dense).unwrap()), bytes(&dense));
        assert!(graph::diff(&document, &again(graph::merge([&document]))).is_same());
        if document.anchors().is_empty() {
            let all = document.instances().map(|found| found.id());
            assert!(graph::diff(&document, &again(graph::extract(&document, all))).is_same());
            // Two IFC files share a project.
            if document.instances_of("IFCPROJECT").next().is_some() {
                continue;
            }
            let twice = again(graph::merge([&document, &document]));
            let later =
                twice.instances().map(|found| found.id()).filter(|&id| !document.contains(id));
            assert!(graph::diff(&document, &again(graph::extract(&twice, later))).is_same());
        }
    }
}

#[test]
fn a_long_chain_is_ordinary() {
    let chain = Graph::from_links((1..=100_000).map(|next| vec![next % 100_000])).document();
    assert_eq!(graph::extract(&chain, [Id(7)]).unwrap().len(), chain.len());
    for direction in [Direction::References, Direction::Users] {
        let steps = graph::walk(&chain, [Id(7)], direction, usize::MAX).unwrap();
        assert_eq!(steps.last().unwrap().depth, chain.len() - 1);
    }
}

#[test]
fn an_undefined_id_has_users_too() {
    let document = parse("#1=A(#9,#9); #2=B(#8); #3=C('#9',#9);");
    assert!(Users::new(&document).of(9).map(|user| user.id().0).eq([1, 3]));
}

#[test]
fn renumbering_changes_only_names() {
    let text = |[a, b, c, d]: [&str; 4]| {
        format!(
            "ANCHOR; <x>=#{a}{{t:(#{b},@{d})}}; ENDSEC; REFERENCE; #{c}=<o.stp#50>; @{d}=<#x>; ENDSEC;\n\
             DATA; /* #50 */ #{a} = a('#50', /* #70 */ #{b}, 1.50, #{c}, @{d});\r\n#{b}=B(#{a},#ONE);; ENDSEC;"
        )
    };
    let dense = graph::renumber(&file("S", &text(["50", "0\n70", "5", "9"]))).unwrap();
    assert_eq!(written(&dense), written(&file("S", &text(["1", "2", "3", "4"]))));
    let scoped = parse("#9=&SCOPE #7=B(); ENDSCOPE /#7/ A(#7); #3=C(#9);");
    assert_eq!(
        written(&graph::renumber(&scoped).unwrap()),
        "#2=&SCOPE #1=B(); ENDSCOPE /#1/ A(#1); #3=C(#2);"
    );
}

#[test]
fn no_new_id_captures_a_dangling_reference() {
    let document = parse("#10=A(#1,#20); #20=B(#2,#1);");
    assert_eq!(written(&graph::renumber(&document).unwrap()), "#1=A(#3,#2); #2=B(#4,#3);");
    let merged =
        graph::merge([&parse("#1=A(#2);"), &parse("#2=B(#1);"), &parse("#1=C();")]).unwrap();
    assert_eq!(written(&merged), "#1=A(#2);\n#3=B(#4);\n#5=C();\n");
}

#[test]
fn renumbering_takes_repeats_losses_and_new_documents() {
    let repeated = parse("#5=A(#7); #5=A(#7); #7=B();");
    assert_eq!(written(&graph::renumber(&repeated).unwrap()), "#1=A(#2); #1=A(#2); #2=B();");
    let damaged =
        ReadOptions::new().mode(Mode::Recover).read_bytes("#5=A(#1);\n#1=B(,,);\n#7=C();");
    assert_eq!(written(&graph::renumber(&damaged.unwrap()).unwrap()), "#1=A(#3);\n#2=C();\n");
    let unended = written(&file("S", "DATA; #5=A(); ENDSEC;")).replace(";\nFILE_SCHEMA", "X");
    let mended = ReadOptions::new().mode(Mode::Recover).read_bytes(unended).unwrap();
    assert_same(&mended, &graph::renumber(&mended).unwrap());
    assert_same(&mended, &graph::merge([&mended]).unwrap());
    let mut new = Document::new("S");
    new.insert(40, Record::new("A").param(Id(40))).unwrap();
    let dense = graph::renumber(&new).unwrap();
    assert_eq!(ids(&dense), [1]);
    assert_same(&new, &dense);
}

#[test]
fn a_signature_that_no_longer_holds_gets_a_warning() {
    let signed = fixture("graph/ed3-signature.stp");
    assert!(graph::renumber(&signed).unwrap().diagnostics().is_empty());
    let sparse = parse(&written(&signed).replace("#2", "#9"));
    for made in
        [graph::renumber(&sparse), graph::merge([&signed]), graph::extract(&signed, [Id(1)])]
    {
        assert_eq!(codes(made.unwrap().diagnostics()), [Code::SignatureBroken]);
    }
}

#[test]
fn huge_ids_merge() {
    let huge = parse("#18446744073709551615=A(#18446744073709551615);");
    assert_eq!(written(&graph::merge([&huge, &huge]).unwrap()), "#1=A(#1);\n#2=A(#2);\n");
}

#[test]
fn merging_refuses_what_cannot_stand_together() {
    let data = "DATA; #1=A(); ENDSEC;";
    let error =
        graph::merge([&file("IFC4", data), &parse("#1=B();"), &file("IFC2X3", data)]).unwrap_err();
    assert_eq!(codes(error.diagnostics()), [Code::SchemaMismatch]);
    assert!(error.to_string().contains("input 1 follows IFC4, but input 3 follows IFC2X3"));
    let anchored = fixture("graph/ed3-anchor.stp");
    let error = graph::merge([&anchored, &anchored]).unwrap_err();
    assert_eq!(codes(error.diagnostics()), [Code::MergeClash]);
    let versions = graph::merge([&file("S { 1 }", data), &file("s {2}", data)]).unwrap();
    assert_eq!(codes(versions.diagnostics()), [Code::SchemaMismatch]);
}

#[test]
fn merging_joins_sections_and_links() {
    let one = file("S", "ANCHOR; <a>=#1; ENDSEC; DATA('x',('S')); #1=A(); ENDSEC;");
    let two = file(
        "S",
        "ANCHOR; <b>=#1; ENDSEC; REFERENCE; #2=<f#1>; ENDSEC; DATA('x',('S')); #1=B(#2); ENDSEC;",
    );
    let merged = graph::merge([&one, &two, &parse("#1=C();")]).unwrap();
    assert_eq!(
        data(&merged),
        "ANCHOR;\n<a>=#1;\n<b>=#2;\nENDSEC;\nREFERENCE;\n#3=<f#1>;\nENDSEC;\n\
         DATA('x',('S'));\n#1=A();\n#2=B(#3);\nENDSEC;\nDATA('data1',('S'));\n#4=C();\nENDSEC;\n\
         END-ISO-10303-21;\n"
    );
    assert_eq!(codes(merged.diagnostics()), [Code::MergeClash]);
}

#[test]
fn a_merged_header_allows_all_that_is_merged() {
    let names = ["ed1-scope", "ed3-reference", "ed3-values-and-constants", "raw-shift-jis"];
    let documents = names.map(|name| fixture(&format!("graph/{name}.stp")));
    let merged = graph::merge(&documents).unwrap();
    assert_eq!(merged.header().implementation_level(), "4;3");
    assert_eq!(merged.header().schema_population().len(), 1);
    let merged = graph::merge(documents[1..].iter().rev()).unwrap();
    ReadOptions::new().mode(Mode::Strict).read_bytes(bytes(&merged)).unwrap();
}

#[test]
fn an_extract_keeps_spelling_and_the_links_that_it_needs() {
    let document = file(
        "S",
        "ANCHOR; <a>=#1; <b>=#3; <c>=#4; <n>=7; ENDSEC; REFERENCE; #8=<#c>; #9=<f#x>; ENDSEC;\n\
         DATA; #1 = A( #2, /* why */ 1.50 ); #2=B(#8,'é'); #3=C(#9); #4=D(); ENDSEC;",
    );
    assert_eq!(
        data(&graph::extract(&document, [Id(1)]).unwrap()),
        "ANCHOR;\n<a>=#1;\n<c>=#4;\nENDSEC;\nREFERENCE;\n#8=<#c>;\nENDSEC;\n\
         DATA;\n#1 = A( #2, /* why */ 1.50 );\n#2=B(#8,'é');\n#4=D();\nENDSEC;\nEND-ISO-10303-21;\n"
    );
    assert_eq!(graph::extract(&document, [Id(77)]).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn an_extract_keeps_a_scope_only_with_its_owner() {
    let document = fixture("graph/ed1-scope.stp");
    let extract = |id| data(&graph::extract(&document, [Id(id)]).unwrap());
    assert!(
        extract(1).starts_with(
            "DATA;\n#1=&SCOPE\n#2=POINT('inner');\nENDSCOPE /#2/ HOLDER(#2);\nENDSEC;"
        )
    );
    assert!(extract(5).starts_with("DATA;\n#2=POINT('inner');\n#5=HOLDER(#2);\nENDSEC;"));
}

#[test]
fn a_product_brings_its_shape_and_styles_and_no_other() {
    let trolley = fixture("exported/assembly.stp");
    let count = |document: &Document, name| document.instances_of(name).count();
    let mut styles = 0;
    for product in trolley.instances_of("PRODUCT") {
        let part = graph::extract(&trolley, [product.id()]).unwrap();
        assert_eq!(part.dangling_references(), []);
        assert_eq!(count(&part, "APPLICATION_PROTOCOL_DEFINITION"), 1);
        if count(&part, "NEXT_ASSEMBLY_USAGE_OCCURRENCE") == 0 {
            assert_eq!((count(&part, "PRODUCT"), count(&part, "MANIFOLD_SOLID_BREP")), (1, 1));
            styles += count(&part, "STYLED_ITEM");
        }
        assert_eq!(graph::extract_bare(&trolley, [product.id()]).unwrap().len(), 3);
    }
    assert!(styles > 0 && styles == count(&trolley, "STYLED_ITEM"));
    assert_same(&trolley, &graph::extract(&trolley, [Id(7)]).unwrap());
}

#[test]
fn a_list_of_many_products_is_cut_down() {
    let document = parse(
        "#1=PRODUCT('a','','',()); #2=PRODUCT('b','','',());\n\
         #3=PRODUCT_RELATED_PRODUCT_CATEGORY('part', $, (#1, #2));",
    );
    assert_eq!(
        written(&graph::extract(&document, [Id(2)]).unwrap()),
        "#2=PRODUCT('b','','',());\n#3=PRODUCT_RELATED_PRODUCT_CATEGORY('part', $, (#2));\n"
    );
    assert_same(&document, &graph::extract(&document, [Id(2), Id(3)]).unwrap());
}
