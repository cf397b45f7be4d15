//! The well-known schemas, and which of them a name in FILE_SCHEMA stands for.

use crate::document::header::schema_name;

/// A published schema together with its drafts, editions and conformance classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Family {
    Ifc2x3,
    Ifc4,
    Ifc4x3,
    Ap203,
    Ap203e2,
    Ap214,
    Ap242,
    Ap239Arm,
    Ap239Mim,
}

impl Family {
    /// The family of a schema identifier, such as `IFC4X3_RC4` or `AUTOMOTIVE_DESIGN_CC2 {...}`.
    pub(crate) fn of(identifier: &str) -> Option<Family> {
        let name = schema_name(identifier);
        let starts = |starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
        let is_arm = name.split('_').any(|word| word == "ARM");
        Some(match () {
            () if starts(&["IFC4X3", "IFC4X4"]) => Family::Ifc4x3,
            // IFC4 was drafted as IFC2X4.
            () if starts(&["IFC4", "IFC2X4"]) => Family::Ifc4,
            () if starts(&["IFC2X"]) => Family::Ifc2x3,
            () if starts(&["AP239"]) && is_arm => Family::Ap239Arm,
            // An application's own model shares names with its exchange schema, but little else.
            () if is_arm => return None,
            () if starts(&["AP239"]) && name.contains("MIM") => Family::Ap239Mim,
            () if starts(&["AP203_", "AP203E2", "CONFIGURATION_CONTROL_3D"]) => Family::Ap203e2,
            () if starts(&["CONFIG_CONTROL_DESIGN", "AP203"]) => Family::Ap203,
            () if starts(&["AUTOMOTIVE_DESIGN", "AP214"]) => Family::Ap214,
            () if starts(&["AP242"]) => Family::Ap242,
            () => return None,
        })
    }

    /// The name of the published schema, in capitals.
    pub(crate) fn schema_name(self) -> &'static str {
        match self {
            Family::Ifc2x3 => "IFC2X3",
            Family::Ifc4 => "IFC4",
            Family::Ifc4x3 => "IFC4X3_ADD2",
            Family::Ap203 => "CONFIG_CONTROL_DESIGN",
            Family::Ap203e2 => {
                "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF"
            }
            Family::Ap214 => "AUTOMOTIVE_DESIGN",
            Family::Ap242 => "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF",
            Family::Ap239Arm => "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF",
            Family::Ap239Mim => "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF",
        }
    }
}
