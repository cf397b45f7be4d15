//! The IFC entities that are values, and those that merely use one. Names are without their `IFC`.
//!
//! Objects, relationships and property sets are no values, since each has a GlobalId. Nor are local
//! placements, shapes and material layers, which inverse attributes tie to one owner.

use crate::domain::sharing::Sharing;
use crate::domain::sharing::ValueKind::{
    self, Curve, Measure, Position, Property, Style, Surface, Unit,
};

fn kind_of(name: &str) -> Option<ValueKind> {
    Some(match name {
        "CARTESIANPOINT"
        | "CARTESIANPOINTLIST2D"
        | "CARTESIANPOINTLIST3D"
        | "DIRECTION"
        | "VECTOR"
        | "AXIS1PLACEMENT"
        | "AXIS2PLACEMENT2D"
        | "AXIS2PLACEMENT3D" => Position,
        _ if name.starts_with("CARTESIANTRANSFORMATIONOPERATOR") => Position,
        "LINE"
        | "CIRCLE"
        | "ELLIPSE"
        | "POLYLINE"
        | "INDEXEDPOLYCURVE"
        | "TRIMMEDCURVE"
        | "COMPOSITECURVE"
        | "COMPOSITECURVESEGMENT"
        | "BSPLINECURVEWITHKNOTS"
        | "RATIONALBSPLINECURVEWITHKNOTS"
        | "ARBITRARYPROFILEDEFWITHVOIDS" => Curve,
        _ if name.ends_with("PROFILEDEF") && !name.starts_with("REL") => Curve,
        "PLANE"
        | "CYLINDRICALSURFACE"
        | "SPHERICALSURFACE"
        | "TOROIDALSURFACE"
        | "CURVEBOUNDEDPLANE"
        | "SURFACEOFLINEAREXTRUSION"
        | "SURFACEOFREVOLUTION"
        | "BSPLINESURFACEWITHKNOTS"
        | "RATIONALBSPLINESURFACEWITHKNOTS" => Surface,
        "SIUNIT"
        | "CONVERSIONBASEDUNIT"
        | "DERIVEDUNIT"
        | "DERIVEDUNITELEMENT"
        | "DIMENSIONALEXPONENTS" => Unit,
        "MEASUREWITHUNIT" => Measure,
        "PRESENTATIONSTYLEASSIGNMENT"
        | "COLOURRGB"
        | "DRAUGHTINGPREDEFINEDCOLOUR"
        | "DRAUGHTINGPREDEFINEDCURVEFONT"
        | "FILLAREASTYLE"
        | "FILLAREASTYLEHATCHING" => Style,
        _ if ["SURFACESTYLE", "CURVESTYLE", "TEXTSTYLE"].iter().any(|it| name.starts_with(it)) => {
            Style
        }
        "PROPERTYSINGLEVALUE"
        | "PROPERTYENUMERATEDVALUE"
        | "PROPERTYLISTVALUE"
        | "PROPERTYBOUNDEDVALUE" => Property,
        _ if name.starts_with("QUANTITY") => Property,
        _ => return None,
    })
}

fn uses(name: &str) -> &'static [ValueKind] {
    let ends = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
    match name {
        "PROPERTYSET" | "ELEMENTQUANTITY" => &[Property],
        // These style, list or describe the very item that they refer to.
        "STYLEDITEM"
        | "PRESENTATIONLAYERWITHSTYLE"
        | "PRESENTATIONLAYERASSIGNMENT"
        | "GEOMETRICSET"
        | "GEOMETRICCURVESET"
        | "GRIDAXIS"
        | "DIMENSIONCURVE"
        | "PROJECTIONCURVE"
        | "DIMENSIONCURVETERMINATOR"
        | "TERMINATORSYMBOL" => &[Style],
        _ if ends(&["REPRESENTATION", "OCCURRENCE", "PROFILEPROPERTIES"]) => &[Style],
        _ if ends(&["RELATIONSHIP"]) || name.starts_with("REL") || name.contains('+') => &[],
        // A face finds its side of such a curve by the identity of its surface.
        "PCURVE" | "SURFACECURVE" | "SEAMCURVE" | "INTERSECTIONCURVE" => &[Curve],
        // Not properties: one that is part of a complex property may be part of no other.
        _ => &[Position, Curve, Surface, Unit, Measure, Style],
    }
}

pub(crate) fn sharing(name: &str) -> Sharing {
    let is = kind_of(name).filter(|_| !name.contains('+'));
    let may_repeat = name == "POLYLINE" || name.contains("BSPLINE") || is == Some(Position);
    Sharing { is, uses: uses(name), may_repeat }
}
