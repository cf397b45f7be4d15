//! Triangulated surfaces: wavy sheets of a few hundred to a few thousand triangles.

use part21::{Param, Result};

use super::product::{Contexts, unnamed};
use super::{Random, Writer};

pub fn write(out: &mut Writer<'_>, random: &mut Random, size: u64) -> Result<()> {
    let mut contexts = Contexts::write(out, "ap242_managed_model_based_3d_engineering", 2014)?;
    loop {
        // The last sheets are smaller, so that the file comes close to its size.
        let most = (size.saturating_sub(out.position()) / 64).isqrt().clamp(3, 64) as usize;
        let (rows, columns) = (random.number(2..most), random.number(2..most));
        let [x, y, z] = [(); 3].map(|()| random.length(-500.0..500.0));
        let (step, swell, waves) =
            (random.real(0.2..4.0), random.real(0.5..20.0), random.real(0.02..0.4));
        let point = |index: usize| {
            let (row, column) = ((index / columns) as f64, (index % columns) as f64);
            let height = swell * (row * waves).sin() * (column * waves).cos();
            [x + column * step, y + row * step, z + height].map(|value| (value * 1e6).round() / 1e6)
        };
        let count = rows * columns;
        let points = out.add(
            unnamed("COORDINATES_LIST").param(count).param(Param::list((0..count).map(point))),
        )?;

        let corners = (1..=count - columns).filter(|corner| corner % columns != 0);
        let triangles =
            corners.flat_map(|a| [[a, a + 1, a + columns], [a + 1, a + columns + 1, a + columns]]);
        let none = || Param::from([0; 0]);
        let face = unnamed("TRIANGULATED_FACE").param(points).param(count).params([
            none(),
            Param::unset(),
            none(),
        ]);
        let face = out.add(face.param(Param::list(triangles)))?;
        let shell = out.add(unnamed("TESSELLATED_SHELL").param([face]).param(Param::unset()))?;
        contexts.part(out, random, "TESSELLATED_SHAPE_REPRESENTATION", shell)?;
        if out.position() >= size {
            return Ok(());
        }
    }
}
