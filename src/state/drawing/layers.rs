//! Layered drawing of one acyclic graph, after Sugiyama.
//!
//! Each node (a [`Cell`]) gets a row by its depth, and an edge (an [`Arc`]) gets a cell of its own
//! in each row that it crosses. The rows are then ordered for few crossings, and last each cell is
//! moved sideways towards its neighbours.

use petgraph::unionfind::UnionFind;

const GAP: f64 = 22.0;
const LINE_GAP: f64 = 12.0;
const ROW_GAP: f64 = 28.0;
/// How far an arc may run sideways between two rows before they move apart.
const SHORT_RUN: f64 = 120.0;
const SWEEPS: usize = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

impl std::ops::Add for Point {
    type Output = Point;

    fn add(self, other: Point) -> Point {
        Point { x: self.x + other.x, y: self.y + other.y }
    }
}

/// The row that a port must be in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pin {
    Top,
    Bottom,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    pub(super) size: Point,
    pub(super) pin: Option<Pin>,
    /// Its centre, once placed.
    pub(super) centre: Point,
    /// The top and bottom of its row.
    pub(super) row: (f64, f64),
    rank: usize,
    /// Those above, and those below.
    neighbours: [Vec<Neighbour>; 2],
}

/// A cell in the next row, and how far right of each centre the arc to it is attached.
#[derive(Clone, Debug)]
struct Neighbour {
    cell: usize,
    its_offset: f64,
    own_offset: f64,
}

/// An edge that points down.
#[derive(Clone, Debug, Default)]
pub(super) struct Arc {
    pub(super) ends: [usize; 2],
    /// How far right of each end's centre it is attached, where that is fixed.
    pub(super) offsets: [Option<f64>; 2],
    pub(super) label: Option<Point>,
    /// The cells that it passes through, and the one among them that is its label.
    pub(super) through: Vec<usize>,
    pub(super) label_cell: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Layers {
    pub(super) cells: Vec<Cell>,
    pub(super) arcs: Vec<Arc>,
    pub(super) size: Point,
}

impl Layers {
    pub(super) fn cell(&mut self, size: Point, pin: Option<Pin>) -> usize {
        self.cells.push(Cell { size, pin, ..Cell::default() });
        self.cells.len() - 1
    }

    /// Places everything, unless the arcs would need more cells than `budget` has left.
    pub(super) fn place(&mut self, budget: &mut usize) -> Option<()> {
        self.rank();
        let span = |arc: &Arc| self.cells[arc.ends[1]].rank - self.cells[arc.ends[0]].rank;
        *budget = budget.checked_sub(self.arcs.iter().map(span).sum())?;
        self.fill_arcs();
        let rows = self.order();
        self.position(&rows);
        Some(())
    }

    /// Nodes and ports get even ranks, which leaves a row for labels between any two.
    fn rank(&mut self) {
        let mut below = vec![Vec::new(); self.cells.len()];
        let mut waiting = vec![0; self.cells.len()];
        let joins_nodes = |arc: &&Arc| arc.ends.iter().all(|&at| self.cells[at].pin.is_none());
        for arc in self.arcs.iter().filter(joins_nodes) {
            below[arc.ends[0]].push(arc.ends[1]);
            waiting[arc.ends[1]] += 1;
        }
        let above = waiting.clone();
        let mut order: Vec<usize> = (0..waiting.len()).filter(|&at| waiting[at] == 0).collect();
        let (mut depths, mut done) = (vec![0; waiting.len()], 0);
        while let Some(&at) = order.get(done) {
            done += 1;
            for &next in &below[at] {
                depths[next] = depths[next].max(depths[at] + 1);
                waiting[next] -= 1;
                if waiting[next] == 0 {
                    order.push(next);
                }
            }
        }
        // A node with more arcs below than above makes them shorter by sinking.
        for &at in order.iter().rev().filter(|&&at| below[at].len() > above[at]) {
            depths[at] = below[at].iter().map(|&next| depths[next] - 1).min().unwrap_or(0);
        }
        let last = 2 * depths.iter().max().unwrap_or(&0) + 4;
        for (cell, depth) in self.cells.iter_mut().zip(depths) {
            cell.rank = match cell.pin {
                Some(Pin::Top) => 0,
                Some(Pin::Bottom) => last,
                None => 2 * depth + 2,
            };
        }
    }

    /// Gives each arc a cell in every row that it crosses.
    fn fill_arcs(&mut self) {
        for number in 0..self.arcs.len() {
            let Arc { ends, offsets, label, .. } = self.arcs[number];
            let (top, bottom) = (self.cells[ends[0]].rank, self.cells[ends[1]].rank);
            let label_rank = top + 1 + (bottom - top - 1) / 4 * 2;
            let mut last = (ends[0], offsets[0].unwrap_or(0.0));
            for rank in top + 1..=bottom {
                let mut next = (ends[1], offsets[1].unwrap_or(0.0));
                if rank < bottom {
                    let size = label.filter(|_| rank == label_rank);
                    // The line runs down the left edge of its label.
                    let room = size.unwrap_or_default();
                    next = (self.cell(room, None), -room.x / 2.0);
                    self.cells[next.0].rank = rank;
                    self.arcs[number].through.push(next.0);
                    if size.is_some() {
                        self.arcs[number].label_cell = Some(next.0);
                    }
                }
                for (side, (own, own_offset), (cell, its_offset)) in
                    [(1, last, next), (0, next, last)]
                {
                    let neighbour = Neighbour { cell, its_offset, own_offset };
                    self.cells[own].neighbours[side].push(neighbour);
                }
                last = next;
            }
        }
    }

    /// The cells of each row from left to right: the best of some sweeps by barycentre.
    fn order(&self) -> Vec<Vec<usize>> {
        let mut groups = UnionFind::new(self.cells.len());
        for (at, cell) in self.cells.iter().enumerate() {
            cell.neighbours[1].iter().for_each(|it| _ = groups.union(at, it.cell));
        }
        // Depth first, so that a tree starts with no crossing.
        let mut rows = vec![Vec::new(); self.cells.iter().map(|it| it.rank + 1).max().unwrap_or(0)];
        let (mut places, mut firsts) = (vec![None; self.cells.len()], vec![0; self.cells.len()]);
        for start in 0..self.cells.len() {
            let mut stack = vec![start];
            while let Some(at) = stack.pop() {
                if places[at].is_none() {
                    let row = &mut rows[self.cells[at].rank];
                    places[at] = Some(row.len() as f64);
                    row.push(at);
                    firsts[groups.find(at)] = start;
                    let sides = self.cells[at].neighbours.iter();
                    stack.extend(sides.flat_map(|it| it.iter().rev()).map(|it| it.cell));
                }
            }
        }
        let mut places: Vec<f64> = places.into_iter().flatten().collect();
        let mut best = (self.crossings(&rows, &places), rows.clone());
        for sweep in 0..SWEEPS {
            let side = sweep % 2;
            for step in 0..rows.len() {
                let at = if side == 0 { step } else { rows.len() - 1 - step };
                let centre = |at: usize| {
                    let neighbours = &self.cells[at].neighbours[side];
                    let sum: f64 = neighbours.iter().map(|it| self.end_place(it, &places)).sum();
                    (!neighbours.is_empty()).then(|| sum / neighbours.len() as f64)
                };
                // A cell with no neighbour on that side stays where it is.
                let mut movers: Vec<_> =
                    rows[at].iter().filter_map(|&it| Some((centre(it)?, it))).collect();
                let group = |at: usize| firsts[groups.find(at)];
                movers.sort_by(|a, b| group(a.1).cmp(&group(b.1)).then(a.0.total_cmp(&b.0)));
                let slots =
                    rows[at].iter_mut().filter(|it| !self.cells[**it].neighbours[side].is_empty());
                slots.zip(movers).for_each(|(slot, mover)| *slot = mover.1);
                rows[at].iter().zip(0..).for_each(|(&cell, place)| places[cell] = f64::from(place));
            }
            let crossings = self.crossings(&rows, &places);
            if crossings < best.0 {
                best = (crossings, rows.clone());
            }
        }
        best.1
    }

    /// The place of a neighbour in its row, refined by where on it the arc is attached.
    fn end_place(&self, neighbour: &Neighbour, places: &[f64]) -> f64 {
        places[neighbour.cell] + neighbour.its_offset / (self.cells[neighbour.cell].size.x + 1.0)
    }

    /// How many arcs cross: the inversions between each two rows, counted with a Fenwick tree.
    fn crossings(&self, rows: &[Vec<usize>], places: &[f64]) -> usize {
        let mut crossings = 0;
        for pair in rows.windows(2) {
            let (mut tree, mut count) = (vec![0; pair[1].len() + 1], 0);
            for &at in &pair[0] {
                let ends =
                    || self.cells[at].neighbours[1].iter().map(|it| places[it.cell] as usize + 1);
                for end in ends() {
                    let down = std::iter::successors(Some(end), |&it| {
                        Some(it & (it - 1)).filter(|&it| it > 0)
                    });
                    crossings += count - down.map(|it| tree[it]).sum::<usize>();
                }
                for mut end in ends() {
                    count += 1;
                    while end < tree.len() {
                        tree[end] += 1;
                        end += end & end.wrapping_neg();
                    }
                }
            }
        }
        crossings
    }

    /// Gives each cell its centre, and the whole its size.
    fn position(&mut self, rows: &[Vec<usize>]) {
        for sweep in 0..4 * SWEEPS {
            for step in 0..rows.len() {
                let at = if sweep % 2 == 0 { step } else { rows.len() - 1 - step };
                self.position_row(&rows[at], sweep);
            }
        }
        let edges =
            |side: f64| self.cells.iter().map(move |it| it.centre.x + side * it.size.x / 2.0);
        let left = edges(-1.0).reduce(f64::min).unwrap_or(0.0);
        self.size.x = edges(1.0).reduce(f64::max).unwrap_or(0.0) - left;
        let (mut top, mut last_height) = (0.0, None);
        for row in rows.iter().filter(|row| !row.is_empty()) {
            let height = row.iter().map(|&at| self.cells[at].size.y).fold(0.0, f64::max);
            // A row of mere lines needs less room around it.
            top += match last_height.replace(height) {
                None => 0.0,
                Some(last) if last > 0.0 && height > 0.0 => ROW_GAP,
                Some(last) if last > 0.0 || height > 0.0 => ROW_GAP * 0.7,
                Some(_) => ROW_GAP / 4.0,
            };
            // Arcs that run far sideways would lie on top of each other in so little room.
            let runs = row.iter().map(|&at| &self.cells[at]).flat_map(|cell| {
                let above = cell.neighbours[0].iter();
                above.map(|it| {
                    (self.cells[it.cell].centre.x + it.its_offset
                        - (cell.centre.x - left + it.own_offset))
                        .abs()
                })
            });
            top += ((runs.fold(0.0, f64::max) - SHORT_RUN) / 5.0).clamp(0.0, 6.0 * ROW_GAP);
            for &at in row {
                let cell = &mut self.cells[at];
                cell.centre = Point { x: cell.centre.x - left, y: top + height / 2.0 };
                cell.row = (top, top + height);
            }
            top += height;
            self.size.y = top;
        }
    }

    /// Moves a row's cells as near their neighbours as their order allows: isotonic regression,
    /// by pooling adjacent violators.
    fn position_row(&mut self, row: &[usize], sweep: usize) {
        // For each pool: the weighted sum of wishes, the weight, and the number of cells.
        let mut pools: Vec<(f64, f64, usize)> = Vec::new();
        let mut least = Vec::with_capacity(row.len());
        let mut right = 0.0;
        for &at in row {
            let cell = &self.cells[at];
            let gap = if cell.size.x == 0.0 { LINE_GAP } else { GAP };
            let centre = right + (gap + cell.size.x) / 2.0;
            right += gap + cell.size.x;
            least.push(centre);
            // The first sweeps look one way only, which carries a position across all rows at once.
            let sides =
                if sweep < 4 { &cell.neighbours[sweep % 2..][..1] } else { &cell.neighbours[..] };
            let wish =
                |it: &Neighbour| self.cells[it.cell].centre.x + it.its_offset - it.own_offset;
            let wishes = sides.iter().flatten().map(wish);
            let (sum, weight) =
                wishes.fold((cell.centre.x * 0.01, 0.01), |it, x| (it.0 + x, it.1 + 1.0));
            let mut pool = (sum - centre * weight, weight, 1);
            while let Some(last) = pools.pop_if(|last| last.0 / last.1 > pool.0 / pool.1) {
                pool = (pool.0 + last.0, pool.1 + last.1, pool.2 + last.2);
            }
            pools.push(pool);
        }
        let shifts = pools.iter().flat_map(|pool| std::iter::repeat_n(pool.0 / pool.1, pool.2));
        for ((&at, centre), shift) in row.iter().zip(least).zip(shifts) {
            self.cells[at].centre.x = centre + shift;
        }
    }
}
