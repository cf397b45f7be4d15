//! The assembly tree.

use part21::graph::Assembly;
use serde_json::json;

use crate::commands::{json_lines, output, p21};
use crate::{ifc, parse, written};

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
    let (status, out, messages) = p21(&["tree", "-"], "#1=A();");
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

#[test]
fn a_bill_of_materials_sums_each_part_over_all_its_places() {
    let file = structure(5, [(1, 2), (1, 2), (1, 3), (2, 3), (2, 3), (2, 4)]);
    let wanted = "     5 × p3  #3\n     2 × p4  #4\n     1 × p5  #5\n";
    assert_eq!(output(&["tree", "-", "--bom"], &file), wanted);
    // The tree of this one would have 2^60 lines.
    let usages = (1..=120).flat_map(|n: usize| [1, 2].map(|k| (n, n.next_multiple_of(2) + k)));
    let lines = json_lines(&output(&["tree", "-", "--bom", "--json"], &structure(122, usages)));
    assert_eq!((lines.len(), &lines[0]["total"]), (2, &json!(1u64 << 60)));
}

#[test]
fn materials_and_files_are_shown_on_their_parts() {
    let tree = |name: &str| output(&["tree", &format!("fixtures/models/{name}.stp")], "");
    assert_eq!(tree("material"), "bolt (material: steel)  #12\n");
    assert_eq!(tree("external"), "frame  #12\n└─ pin (file: pin.stp)  #22\n");
    let file = structure(4, [])
        + "#10=PROPERTY_DEFINITION('material property','material name',#1);
           #11=PROPERTY_DEFINITION_REPRESENTATION(#10,#12); #12=REPRESENTATION('',(#13),$);
           #13=DESCRIPTIVE_REPRESENTATION_ITEM('brass',''); #14=MATERIAL_DESIGNATION('oak',(#15));
           #15=PRODUCT_DEFINITION_SHAPE('','',#2); #16=DOCUMENT_FILE('7','','',$,'',$);
           #17=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('b.stp',$,$,(#16));
           #18=APPLIED_DOCUMENT_REFERENCE(#16,'',(#1000002));
           #19=MAKE_FROM_USAGE_OPTION('','','',#3,#4,1,'',$);
           #20=MAKE_FROM_USAGE_OPTION('','','',#4,#3,1,'',$);";
    assert_eq!(
        output(&["tree", "-"], &file),
        "p1 (material: brass)  #1\np2 (material: oak) (file: b.stp)  #2\n\
         p3 (material: p4)  #3\np4 (material: p3)  #4\n"
    );
}

#[test]
fn a_building_shows_each_object_once_and_counts_elements_by_type() {
    let file = written(&ifc(
        "#9=IFCSLAB('i',$,'Loose'); #1=IFCPROJECT('a',$,'P'); #2=IFCBUILDINGSTOREY('b',$,'S');
         #3=IFCSTAIR('c',$,'Stair'); #4=IFCSTAIRFLIGHT('d',$,'Flight'); #5=IFCWALL('e',$,'W1');
         #6=IFCWALL('f',$,'W2'); #7=IFCOPENINGELEMENT('g',$,$); #8=IFCDOOR('h',$,$);
         #10=IFCWALLTYPE('j',$,'Brick wall'); #11=IFCDISTRIBUTIONPORT('k',$,'Port');
         #20=IFCRELCONTAINEDINSPATIALSTRUCTURE('',$,$,$,(#3,#4,#5,#6,#5,#99),#2);
         #21=IFCRELAGGREGATES('',$,$,$,#1,(#2)); #22=IFCRELAGGREGATES('',$,$,$,#3,(#4));
         #23=IFCRELVOIDSELEMENT('',$,$,$,#5,#7); #24=IFCRELFILLSELEMENT('',$,$,$,#7,#8);
         #25=IFCRELDEFINESBYTYPE('',$,$,$,(#5,#6),#10); #26=IFCRELNESTS('',$,$,$,#6,(#11));
         #27=IFCRELASSOCIATESMATERIAL('',$,$,$,(#10),#30); #30=IFCMATERIALLAYERSET((#31,#31),$,$);
         #31=IFCMATERIALLAYER(#32,1.,$); #32=IFCMATERIAL('brick',$,$);",
    ));
    assert_eq!(
        output(&["tree", "-"], &file),
        "P [IfcProject]  #1
└─ S [IfcBuildingStorey]  #2
   ├─ Stair [IfcStair]  #3
   │  └─ Flight [IfcStairFlight]  #4
   ├─ W1 [IfcWall] (material: brick)  #5
   ├─ W2 [IfcWall] (material: brick)  #6
   │  └─ Port [IfcDistributionPort]  #11
   └─ (no name) [IfcDoor]  #8
Loose [IfcSlab]  #9
"
    );
    let bill = json_lines(&output(&["tree", "-", "--bom", "--json"], &file));
    let bill: Vec<_> = bill.iter().map(|it| json!([it["name"], it["total"]])).collect();
    assert_eq!(json!(bill), json!([["Flight", 1], ["Brick wall", 2], ["", 1], ["Loose", 1]]));
}

#[test]
fn a_room_shows_its_long_name_after_its_number() {
    let file = written(&ifc("#1=IFCPROJECT('a',$,$,$,$,'House',$,$,$);
         #2=IFCSPACE('b',$,'101',$,$,$,$,'Kitchen'); #3=IFCSPACE('c',$,'Hall',$,$,$,$,'Hall');
         #4=IFCWALL('d',$,'W',$,$,$,$,'tag'); #5=IFCBUILDINGSTOREY('e',$,'S',$,$,$,$,'ACID01');"));
    assert_eq!(
        output(&["tree", "-"], &file),
        "House [IfcProject]  #1\n101: Kitchen [IfcSpace]  #2\nHall [IfcSpace]  #3\nW [IfcWall]  #4\n\
         S [IfcBuildingStorey]  #5\n"
    );
    let room = &json_lines(&output(&["tree", "-", "--json"], &file))[1];
    assert_eq!([&room["name"], &room["long_name"]], ["101", "Kitchen"]);
}

#[test]
fn objects_that_contain_each_other_are_reported() {
    let file = "#1=IFCSITE('a',$,'A'); #2=IFCSITE('b',$,'B');
        #3=IFCRELAGGREGATES('',$,$,$,#1,(#2)); #4=IFCRELAGGREGATES('',$,$,$,#2,(#1));";
    let (status, out, messages) = p21(&["tree", "-"], file);
    assert_eq!((status, &*out), (1, "A [IfcSite]  #1\n└─ B [IfcSite]  #2\n"));
    assert!(messages.contains("#4 makes an assembly a part of itself"), "{messages}");
}
