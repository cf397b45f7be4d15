//! The STEP entities that are values, and those that merely use one.
//!
//! Products, usages, shape aspects, topology and solids are no values: two equal ones are two
//! things.

use foldhash::HashSet;

use crate::document::table::Type;
use crate::document::{Document, Instance};
use crate::domain::sharing::Sharing;
use crate::domain::sharing::ValueKind::{
    self, Curve, Measure, Plain, Position, Space, Style, Surface, Unit,
};

fn kind_of_name(name: &str) -> Option<ValueKind> {
    Some(match name {
        "CARTESIAN_POINT" | "DIRECTION" | "VECTOR" | "AXIS1_PLACEMENT" | "AXIS2_PLACEMENT_2D"
        | "AXIS2_PLACEMENT_3D" => Position,
        "LINE"
        | "CIRCLE"
        | "ELLIPSE"
        | "HYPERBOLA"
        | "PARABOLA"
        | "POLYLINE"
        | "TRIMMED_CURVE"
        | "B_SPLINE_CURVE"
        | "B_SPLINE_CURVE_WITH_KNOTS"
        | "RATIONAL_B_SPLINE_CURVE"
        | "BEZIER_CURVE"
        | "UNIFORM_CURVE"
        | "QUASI_UNIFORM_CURVE" => Curve,
        "PLANE"
        | "CYLINDRICAL_SURFACE"
        | "CONICAL_SURFACE"
        | "SPHERICAL_SURFACE"
        | "TOROIDAL_SURFACE"
        | "DEGENERATE_TOROIDAL_SURFACE"
        | "SURFACE_OF_LINEAR_EXTRUSION"
        | "SURFACE_OF_REVOLUTION"
        | "OFFSET_SURFACE"
        | "B_SPLINE_SURFACE"
        | "B_SPLINE_SURFACE_WITH_KNOTS"
        | "RATIONAL_B_SPLINE_SURFACE"
        | "BEZIER_SURFACE"
        | "UNIFORM_SURFACE"
        | "QUASI_UNIFORM_SURFACE" => Surface,
        "NAMED_UNIT"
        | "SI_UNIT"
        | "CONVERSION_BASED_UNIT"
        | "CONTEXT_DEPENDENT_UNIT"
        | "DERIVED_UNIT"
        | "DERIVED_UNIT_ELEMENT"
        | "DIMENSIONAL_EXPONENTS"
        | "LENGTH_UNIT"
        | "AREA_UNIT"
        | "VOLUME_UNIT"
        | "MASS_UNIT"
        | "TIME_UNIT"
        | "RATIO_UNIT"
        | "PLANE_ANGLE_UNIT"
        | "SOLID_ANGLE_UNIT"
        | "THERMODYNAMIC_TEMPERATURE_UNIT" => Unit,
        _ if name.ends_with("MEASURE_WITH_UNIT") => Measure,
        "PRESENTATION_STYLE_ASSIGNMENT"
        | "SURFACE_SIDE_STYLE"
        | "FILL_AREA_STYLE"
        | "FILL_AREA_STYLE_COLOUR"
        | "CURVE_STYLE"
        | "CURVE_STYLE_FONT"
        | "CURVE_STYLE_FONT_PATTERN"
        | "POINT_STYLE"
        | "COLOUR"
        | "COLOUR_RGB"
        | "DRAUGHTING_PRE_DEFINED_COLOUR"
        | "DRAUGHTING_PRE_DEFINED_CURVE_FONT"
        | "PRE_DEFINED_MARKER"
        | "PRE_DEFINED_POINT_MARKER_SYMBOL" => Style,
        _ if name.starts_with("SURFACE_STYLE_") => Style,
        "PRODUCT_CONTEXT"
        | "PRODUCT_DEFINITION_CONTEXT"
        | "MECHANICAL_CONTEXT"
        | "DESIGN_CONTEXT"
        | "CALENDAR_DATE"
        | "LOCAL_TIME"
        | "DATE_AND_TIME"
        | "COORDINATED_UNIVERSAL_TIME_OFFSET"
        | "DATE_TIME_ROLE"
        | "PERSON_AND_ORGANIZATION_ROLE"
        | "APPROVAL_ROLE"
        | "APPROVAL_STATUS"
        | "SECURITY_CLASSIFICATION_LEVEL"
        | "TYPE_QUALIFIER"
        | "VALUE_FORMAT_TYPE_QUALIFIER" => Plain,
        // The context of a property, which has no coordinates.
        "REPRESENTATION_CONTEXT"
        | "GLOBAL_UNIT_ASSIGNED_CONTEXT"
        | "GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT" => Plain,
        // A result of a finite element analysis.
        _ if name.ends_with("_VALUE_AND_LOCATION") => Plain,
        _ => return None,
    })
}

/// The supertypes that a complex instance may list, and that say nothing of what it is.
const SUPERTYPES: [&str; 15] = [
    "REPRESENTATION_ITEM",
    "GEOMETRIC_REPRESENTATION_ITEM",
    "TOPOLOGICAL_REPRESENTATION_ITEM",
    "POINT",
    "PLACEMENT",
    "CURVE",
    "BOUNDED_CURVE",
    "CONIC",
    "SURFACE",
    "BOUNDED_SURFACE",
    "ELEMENTARY_SURFACE",
    "VERTEX",
    "EDGE",
    "LOOP",
    "FACE",
];

fn uses(name: &str) -> &'static [ValueKind] {
    let describes = ["_ATTRIBUTE", "_ASSIGNMENT", "_ASSOCIATION", "_RELATIONSHIP"];
    match (kind_of_name(name), name) {
        (Some(Position | Curve | Surface), _)
        | (_, "VERTEX_POINT" | "EDGE_CURVE" | "POLY_LOOP" | "FACE_SURFACE" | "ADVANCED_FACE") => {
            &[Position, Curve, Surface]
        }
        (Some(Unit), _) => &[Unit, Measure],
        (Some(Style), _) => &[Style],
        // A face finds its side of such a curve by the identity of its surface.
        (_, "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "COMPOSITE_CURVE_SEGMENT") => {
            &[Curve]
        }
        // Curves on a surface, and lists of colours.
        (
            _,
            "DEFINITIONAL_REPRESENTATION"
            | "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION",
        ) => &[Space],
        _ if name.ends_with("SHAPE_REPRESENTATION") => &[],
        _ if name.starts_with("CC_DESIGN_") => &[Plain],
        _ if describes.iter().any(|ending| name.ends_with(ending)) => &[],
        // No geometry, since any other user may well style, list or tolerance that.
        _ => &[Unit, Style, Plain],
    }
}

/// What all the parts of a type agree on.
fn common<T: PartialEq>(kind: &Type, of_part: fn(&str) -> T) -> Option<T> {
    let mut all = kind.parts().filter(|part| !SUPERTYPES.contains(part)).map(of_part);
    all.next().filter(|first| all.all(|other| other == *first))
}

pub(crate) fn sharing(kind: &Type) -> Sharing {
    let is_space = kind.has("GEOMETRIC_REPRESENTATION_CONTEXT");
    let is = if is_space { Some(Space) } else { common(kind, kind_of_name).flatten() };
    let uses = match kind.has("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT") {
        true => &[Unit, Measure],
        false => common(kind, uses).unwrap_or(&[Unit, Style]),
    };
    let may_repeat = matches!(is, Some(Position | Curve | Surface)) && !kind.has("TRIMMED_CURVE");
    Sharing { is, uses, may_repeat }
}

/// Whether the shapes of a document are in several units of length, or of angle.
pub(crate) fn mixes_units(document: &Document) -> bool {
    let contexts = document.instances_of("GLOBAL_UNIT_ASSIGNED_CONTEXT");
    let units: Vec<Instance<'_>> =
        contexts.flat_map(Instance::references).filter_map(|id| document.get(id)).collect();
    let name = |unit: &Instance<'_>| match unit.part("CONVERSION_BASED_UNIT") {
        Some(part) => part.param(0).map(|name| name.to_string().to_ascii_uppercase()),
        None => unit.part("SI_UNIT").map(|part| part.to_string()),
    };
    ["LENGTH_UNIT", "PLANE_ANGLE_UNIT"].into_iter().any(|quantity| {
        let of_quantity = units.iter().filter(|unit| unit.has_type(quantity));
        of_quantity.map(name).collect::<HashSet<_>>().len() > 1
    })
}
