//! The assembly tree.

use part21::graph::Assembly;
use serde_json::json;

use crate::commands::{json_lines, output, p21};
use crate::parse;

/// Products `p1` and so on, whose definitions are `#1` and so on, and these usages.
fn structure(products: usize, usages: impl IntoIterator<Item = (usize, usize)>) -> String {
    let product = |n: usize| {
        let (version, product) = (1_000_000 + n, 2_000_000 + n);
        format!(
            "#{n}=PRODUCT_DEFINITION('',$,#{version},$);\n#{product}=PRODUCT('p{n}',$,'',());\n\
             #{version}=PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE('','',#{product},.MADE.);\n"
        )
    };
    let usage = |((parent, child), id): ((usize, usize), usize)| {
        format!("#{id}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#{parent},#{child},$);\n")
    };
    (1..=products).map(product).chain(usages.into_iter().zip(3_000_000..).map(usage)).collect()
}

#[test]
fn the_trolley_has_its_names_and_quantities() {
    let trolley = "fixtures/exported/assembly.stp";
    assert_eq!(
        output(&["tree", trolley], ""),
        "trolley  #5\n├─ châssis  #35\n└─ 2 × wheel set  #384\n   ├─ axle  #415\n   └─ 2 × wheel  #532\n"
    );
    assert_eq!(output(&["tree", trolley, "--depth", "0"], ""), "trolley  #5\n");
    let lines = json_lines(&output(&["tree", trolley, "--json"], ""));
    let wheel = lines.iter().find(|line| line["name"] == "wheel").unwrap();
    assert_eq!(
        (&wheel["quantity"], &wheel["total"], &wheel["depth"]),
        (&json!(2), &json!(4), &json!(2))
    );
}

#[test]
fn quantified_usages_and_subtypes_count() {
    let file = structure(3, [(1, 2)])
        + "#10=MEASURE_WITH_UNIT(COUNT_MEASURE(6.),#99);\n\
           #11=(ASSEMBLY_COMPONENT_USAGE($)NEXT_ASSEMBLY_USAGE_OCCURRENCE()\
           PRODUCT_DEFINITION_RELATIONSHIP('','','',#1,#2)PRODUCT_DEFINITION_USAGE()\
           QUANTIFIED_ASSEMBLY_COMPONENT_USAGE(#10));\n\
           #12=QUANTIFIED_ASSEMBLY_COMPONENT_USAGE('','','',#2,#13,$,#10);\n\
           #13=SOME_DEFINITION('','',#14,$,1); #14=PRODUCT_DEFINITION_FORMATION('','',#15);\n\
           #15=PRODUCT('M6','nut\\X\\1B','',()); #16=PRODUCT_DEFINITION_RELATIONSHIP('','','',#1,#3);";
    assert_eq!(
        output(&["tree", "-"], &file),
        "p1  #1\n└─ 7 × p2  #2\n   └─ 6 × nut\\u{1b} [M6]  #13\np3  #3\n"
    );
}

#[test]
fn a_cycle_or_a_broken_link_is_reported_and_the_rest_shown() {
    let (status, out, messages) =
        p21(&["tree", "-"], &structure(3, [(1, 2), (2, 1), (3, 3), (1, 2000001)]));
    assert_eq!((status, &*out), (1, "p1  #1\n└─ p2  #2\np3  #3\n"));
    assert_eq!(messages.matches("a part of itself").count(), 2);
    assert!(messages.contains("#2000001 is no product definition"), "{messages}");
    let (status, out, messages) = p21(&["tree", "fixtures/exported/wall.ifc"], "");
    assert!(status == 0 && out.is_empty() && messages.contains("no PRODUCT_DEFINITION"));
}

#[test]
fn a_deep_or_doubling_structure_stays_in_bounds() {
    let chain = Assembly::new(&parse(&structure(30_000, (1..30_000).map(|n| (n, n + 1)))));
    let below = |&parent: &_| chain.components(parent).next().map(|(child, _)| child);
    assert_eq!(std::iter::successors(chain.roots().next(), below).count(), 30_000);

    // Each pair of products is made of both of the next pair.
    let usages = (1..=120).flat_map(|n: usize| [1, 2].map(|k| (n, n.next_multiple_of(2) + k)));
    let out = output(&["tree", "-"], &structure(122, usages));
    assert!(
        out.lines().count() < 101_000 && out.contains("(as above)") && out.contains("[60] p122")
    );
}
