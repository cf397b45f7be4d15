//! Solids as CAD systems export them: prisms and cylinders, each a part with a colour.

use std::f64::consts::TAU;

use part21::{Id, Param, Record, Result};

use super::product::{Contexts, unnamed};
use super::{Random, Writer};

type Vector = [f64; 3];

const UP: Vector = [0.0, 0.0, 1.0];
const DOWN: Vector = [0.0, 0.0, -1.0];
const RIGHT: Vector = [1.0, 0.0, 0.0];

pub fn write(out: &mut Writer<'_>, random: &mut Random, size: u64) -> Result<()> {
    let mut contexts = Contexts::write(out, "automotive_design", 2000)?;
    loop {
        let centre = [(); 3].map(|()| random.length(-500.0..500.0));
        let (radius, height) = (random.length(2.0..80.0), random.length(1.0..120.0));
        let mut builder = Builder(out);
        let faces = match random.number(2..10) {
            2 => builder.cylinder(centre, radius, height)?,
            sides => builder.prism(centre, radius, height, sides)?,
        };
        let shell = out.add(unnamed("CLOSED_SHELL").param(faces))?;
        let solid = out.add(unnamed("MANIFOLD_SOLID_BREP").param(shell))?;
        contexts.part(out, random, "ADVANCED_BREP_SHAPE_REPRESENTATION", solid)?;
        colour(out, random, solid, contexts.geometry)?;
        if out.position() >= size {
            return Ok(());
        }
    }
}

fn colour(out: &mut Writer<'_>, random: &mut Random, solid: Id, context: Id) -> Result<()> {
    let colour = out.add(unnamed("COLOUR_RGB").params([(); 3].map(|()| random.real(0.0..1.0))))?;
    let style = out.add(unnamed("FILL_AREA_STYLE_COLOUR").param(colour))?;
    let style = out.add(unnamed("FILL_AREA_STYLE").param([style]))?;
    let style = out.add(Record::new("SURFACE_STYLE_FILL_AREA").param(style))?;
    let style = out.add(unnamed("SURFACE_SIDE_STYLE").param([style]))?;
    let style =
        out.add(Record::new("SURFACE_STYLE_USAGE").param(Param::enumeration("BOTH")).param(style))?;
    let style = out.add(Record::new("PRESENTATION_STYLE_ASSIGNMENT").param([style]))?;
    let item = out.add(Record::new("STYLED_ITEM").param("color").param([style]).param(solid))?;
    let presentation = unnamed("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION");
    out.add(presentation.param([item]).param(context)).map(drop)
}

/// To twelve places, as exporters write, which also hides how a platform rounds its sines.
fn rounded(vector: Vector) -> Vector {
    vector.map(|value| (value * 1e12).round() / 1e12)
}

fn towards(from: Vector, to: Vector) -> Vector {
    let step = [0, 1, 2].map(|axis| to[axis] - from[axis]);
    let length = step.iter().map(|value| value * value).sum::<f64>().sqrt();
    step.map(|value| value / length)
}

#[derive(Clone, Copy)]
struct Vertex(Id, Vector);

struct Builder<'a, 'w>(&'a mut Writer<'w>);

impl Builder<'_, '_> {
    fn point(&mut self, at: Vector) -> Result<Id> {
        self.0.add(unnamed("CARTESIAN_POINT").param(rounded(at)))
    }

    fn direction(&mut self, along: Vector) -> Result<Id> {
        self.0.add(unnamed("DIRECTION").param(rounded(along)))
    }

    fn placement(&mut self, at: Vector, axis: Vector, reference: Vector) -> Result<Id> {
        let parts = [self.point(at)?, self.direction(axis)?, self.direction(reference)?];
        self.0.add(unnamed("AXIS2_PLACEMENT_3D").params(parts))
    }

    fn vertex(&mut self, at: Vector) -> Result<Vertex> {
        let point = self.point(at)?;
        Ok(Vertex(self.0.add(unnamed("VERTEX_POINT").param(point))?, at))
    }

    fn edge(&mut self, from: Vertex, to: Vertex, curve: Record) -> Result<Id> {
        let curve = self.0.add(curve)?;
        self.0.add(unnamed("EDGE_CURVE").params([from.0, to.0, curve]).param(true))
    }

    fn straight_edge(&mut self, from: Vertex, to: Vertex) -> Result<Id> {
        let (point, direction) = (self.point(from.1)?, self.direction(towards(from.1, to.1))?);
        let vector = self.0.add(unnamed("VECTOR").param(direction).param(1.0))?;
        self.edge(from, to, unnamed("LINE").params([point, vector]))
    }

    /// `edges` go round the face against the clock, each forwards or backwards.
    fn face(&mut self, surface: Record, edges: impl IntoIterator<Item = (Id, bool)>) -> Result<Id> {
        let surface = self.0.add(surface)?;
        let oriented = |(edge, forwards)| {
            let ends = [Param::derived(), Param::derived()];
            self.0.add(unnamed("ORIENTED_EDGE").params(ends).param(edge).param(forwards))
        };
        let edges = edges.into_iter().map(oriented).collect::<Result<Vec<Id>>>()?;
        let ring = self.0.add(unnamed("EDGE_LOOP").param(edges))?;
        let bound = self.0.add(unnamed("FACE_OUTER_BOUND").param(ring).param(true))?;
        self.0.add(unnamed("ADVANCED_FACE").param([bound]).param(surface).param(true))
    }

    fn plane(&mut self, at: Vector, normal: Vector, reference: Vector) -> Result<Record> {
        Ok(unnamed("PLANE").param(self.placement(at, normal, reference)?))
    }

    /// The bottom and top faces, whose edges both run against the clock as seen from above.
    fn caps(&mut self, [low, high]: [Vector; 2], [lower, upper]: [&[Id]; 2]) -> Result<Vec<Id>> {
        let (bottom, top) = (self.plane(low, DOWN, RIGHT)?, self.plane(high, UP, RIGHT)?);
        Ok(vec![
            self.face(bottom, lower.iter().rev().map(|&edge| (edge, false)))?,
            self.face(top, upper.iter().map(|&edge| (edge, true)))?,
        ])
    }

    fn prism(
        &mut self,
        [x, y, z]: Vector,
        radius: f64,
        height: f64,
        sides: usize,
    ) -> Result<Vec<Id>> {
        let mut ring = |z: f64| -> Result<(Vec<Vertex>, Vec<Id>)> {
            let angles = (0..sides).map(|side| (TAU * side as f64 / sides as f64).sin_cos());
            let corners =
                angles.map(|(sin, cos)| self.vertex([x + radius * cos, y + radius * sin, z]));
            let corners = corners.collect::<Result<Vec<_>>>()?;
            let edges = (0..sides)
                .map(|side| self.straight_edge(corners[side], corners[(side + 1) % sides]));
            let edges = edges.collect::<Result<_>>()?;
            Ok((corners, edges))
        };
        let ((low, lower), (high, upper)) = (ring(z)?, ring(z + height)?);
        let posts = (0..sides)
            .map(|side| self.straight_edge(low[side], high[side]))
            .collect::<Result<Vec<_>>>()?;
        let mut faces = self.caps([low[0].1, high[0].1], [&lower, &upper])?;
        for (side, next) in (0..sides).map(|side| (side, (side + 1) % sides)) {
            let along = towards(low[side].1, low[next].1);
            let plane = self.plane(low[side].1, [along[1], -along[0], 0.0], along)?;
            let edges = [
                (lower[side], true),
                (posts[next], true),
                (upper[side], false),
                (posts[side], false),
            ];
            faces.push(self.face(plane, edges)?);
        }
        Ok(faces)
    }

    fn cylinder(&mut self, [x, y, z]: Vector, radius: f64, height: f64) -> Result<Vec<Id>> {
        let mut rim = |z: f64| -> Result<(Vertex, Id, Id)> {
            let (vertex, axis) =
                (self.vertex([x + radius, y, z])?, self.placement([x, y, z], UP, RIGHT)?);
            Ok((
                vertex,
                self.edge(vertex, vertex, unnamed("CIRCLE").param(axis).param(radius))?,
                axis,
            ))
        };
        let ((low, lower, axis), (high, upper, _)) = (rim(z)?, rim(z + height)?);
        let seam = self.straight_edge(low, high)?;
        let mut faces = self.caps([low.1, high.1], [&[lower], &[upper]])?;
        let surface = unnamed("CYLINDRICAL_SURFACE").param(axis).param(radius);
        faces.push(
            self.face(surface, [(lower, true), (seam, true), (upper, false), (seam, false)])?,
        );
        Ok(faces)
    }
}
