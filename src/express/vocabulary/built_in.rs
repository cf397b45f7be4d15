//! The tables that are built in, and which of them serve a schema name.
//!
//! `scripts/vocabulary.sh` writes them. The STEP schemas share most of their entities, so their
//! tables hold only the lines in which they differ from AP242.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::Vocabulary;
use crate::document::header::schema_name;
use crate::express::family::Family;

static IFC2X3: &str = include_str!("tables/ifc2x3.txt");
static IFC4: &str = include_str!("tables/ifc4.txt");
static IFC4X3: &str = include_str!("tables/ifc4x3.txt");
static AP203: &str = include_str!("tables/ap203.txt");
static AP203E2: &str = include_str!("tables/ap203e2.txt");
static AP214: &str = include_str!("tables/ap214.txt");
static AP242: &str = include_str!("tables/ap242.txt");
static AP239_ARM: &str = include_str!("tables/ap239-arm.txt");
static AP239_MIM: &str = include_str!("tables/ap239-mim.txt");

/// The vocabulary for a schema identifier. Each is indexed when it is first asked for.
pub(super) fn named(identifier: &str) -> Option<&'static Vocabulary> {
    macro_rules! tables {
        ($($table:ident),+) => {{
            static ONCE: OnceLock<Vocabulary> = OnceLock::new();
            ONCE.get_or_init(|| from_tables(&[$($table),+]))
        }};
    }
    let name = schema_name(identifier);
    let family = Family::of(&name).or_else(|| shares_resources(&name).then_some(Family::Ap242))?;
    let is_exact = name == family.schema_name();
    Some(match family {
        Family::Ifc2x3 => tables!(IFC2X3),
        Family::Ifc4 if is_exact => tables!(IFC4),
        Family::Ifc4x3 if is_exact => tables!(IFC4X3),
        // The releases between the two have entities of both.
        Family::Ifc4 => tables!(IFC4, IFC4X3),
        Family::Ifc4x3 => tables!(IFC4X3, IFC4),
        Family::Ap203 => tables!(AP203, AP242),
        Family::Ap203e2 => tables!(AP203E2, AP242),
        Family::Ap214 => tables!(AP214, AP242),
        Family::Ap242 => tables!(AP242),
        Family::Ap239Arm => tables!(AP239_ARM),
        Family::Ap239Mim => tables!(AP239_MIM, AP242),
    })
}

/// Whether it is another protocol that takes its products and geometry from the same parts of the
/// standard as AP242 does.
fn shares_resources(name: &str) -> bool {
    (name.starts_with("AP2") && name.split('_').any(|word| word == "MIM"))
        || ["ELECTRONIC_ASSEMBLY_INTERCONNECT", "STRUCTURAL_ANALYSIS_DESIGN", "INTEGRATED_CNC"]
            .iter()
            .any(|start| name.starts_with(start) && !name.contains("_ARM"))
}

fn from_tables(tables: &[&'static str]) -> Vocabulary {
    let lines = tables.iter().flat_map(|table| table.lines());
    Vocabulary::from_lines(lines.filter(|line| !line.starts_with("--")).map(Cow::Borrowed))
}
