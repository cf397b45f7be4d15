//! The coordinates of points, as one flat array.

use crate::diagnostic::{Error, Result, quote};
use crate::document::{Document, Instance, List, Value};
use crate::id::Id;

/// The entities whose first list holds the numbers of one point, or of several.
const ENTITIES: [&str; 7] = [
    "CARTESIAN_POINT",
    "DIRECTION",
    "COORDINATES_LIST",
    "IFCCARTESIANPOINT",
    "IFCDIRECTION",
    "IFCCARTESIANPOINTLIST2D",
    "IFCCARTESIANPOINTLIST3D",
];

/// X, Y and Z of each point or direction, and of each member of a list of points. One that has fewer
/// dimensions is filled with zeros.
pub fn coordinates(document: &Document, ids: &[Id]) -> Result<Vec<[f64; 3]>> {
    let mut rows = Vec::with_capacity(ids.len());
    for &id in ids {
        let instance = document.existing(id)?;
        add_rows(instance, &mut rows).ok_or_else(|| {
            let entity = quote::text(instance.type_name());
            Error::usage(format!("{entity} {id} is no sound point, direction or list of points"))
        })?;
    }
    Ok(rows)
}

fn add_rows(instance: Instance<'_>, rows: &mut Vec<[f64; 3]>) -> Option<()> {
    let part = instance.parts().find(|part| ENTITIES.contains(&part.name()))?;
    let list = part.params().iter().find_map(Value::as_list)?;
    if part.name().contains("LIST") {
        list.iter().try_for_each(|point| row(point.as_list()?).map(|row| rows.push(row)))
    } else {
        row(list).map(|row| rows.push(row))
    }
}

fn row(numbers: List<'_>) -> Option<[f64; 3]> {
    let mut row = [0.0; 3];
    for (axis, number) in numbers.iter().enumerate() {
        let number = number.untyped();
        *row.get_mut(axis)? = number.as_f64().or_else(|| number.to_string().parse().ok())?;
    }
    (!numbers.is_empty()).then_some(row)
}
