//! Adjacency lists: one list for each node of a graph, all in two flat arrays.

use std::convert::Infallible;
use std::ops::Range;

use bytemuck::Pod;

use crate::platform::large_vec::LargeVec;
use crate::platform::{pipeline, vector};

#[derive(Clone)]
pub(crate) struct Lists<T: Pod> {
    /// One more than there are lists.
    starts: LargeVec<usize>,
    pub(crate) items: LargeVec<T>,
}

/// Some lists in the making.
#[derive(Default)]
pub(crate) struct Batch {
    pub(crate) items: Vec<u32>,
    ends: Vec<usize>,
}

impl Batch {
    #[inline(always)]
    pub(crate) fn end_list(&mut self) {
        self.ends.push(self.items.len());
    }

    /// Divides the newest items into lists.
    pub(crate) fn end_lists(&mut self, ends: impl Iterator<Item = usize>) {
        self.ends.extend(ends);
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Adds the lists of `nodes`, in two passes so that the fetches of each overlap.
    #[inline(always)]
    pub(crate) fn copy(&mut self, lists: View<'_, u32>, nodes: &[u32]) {
        if nodes.len() > 1 {
            nodes.iter().for_each(|&node| _ = lists.fetch(node));
        }
        for &node in nodes {
            // Most are too short to be worth a call.
            match *lists.of(node) {
                [] => {}
                [only] => self.items.push(only),
                ref list => self.items.extend_from_slice(list),
            }
            self.end_list();
        }
    }
}

impl<T: Pod> Lists<T> {
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub(crate) fn of(&self, node: u32) -> &[T] {
        self.view().of(node)
    }

    /// For a loop over many lists.
    #[inline(always)]
    pub(crate) fn view(&self) -> View<'_, T> {
        View { starts: &self.starts, items: &self.items }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct View<'a, T> {
    starts: &'a [usize],
    items: &'a [T],
}

impl<'a, T> View<'a, T> {
    #[inline(always)]
    pub(crate) fn of(&self, node: u32) -> &'a [T] {
        &self.items[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    /// A list whose items are wanted soon.
    #[inline(always)]
    pub(crate) fn fetch(&self, node: u32) -> &'a [T] {
        vector::prefetch(self.items, self.starts[node as usize]);
        self.of(node)
    }

    /// Says that a list is wanted later.
    #[inline(always)]
    pub(crate) fn expect(&self, node: u32) {
        vector::prefetch(self.starts, node as usize);
    }
}

impl Lists<u32> {
    pub(crate) fn with_room(nodes: usize) -> Self {
        let mut lists = Lists { starts: LargeVec::default(), items: LargeVec::default() };
        lists.starts.reserve(nodes + 1024);
        lists.items.reserve(4 * nodes);
        lists.starts.push(0);
        lists
    }

    /// Moves the lists of `batch` to the end.
    pub(crate) fn append(&mut self, batch: &mut Batch) {
        let base = self.items.len();
        batch.ends.iter_mut().for_each(|end| *end += base);
        self.starts.extend_from_slice(&batch.ends);
        self.items.extend_from_slice(&batch.items);
        batch.ends.clear();
        batch.items.clear();
    }

    /// Adds copies of the lists of `nodes` in `other`.
    pub(crate) fn extend_from(&mut self, other: &Lists<u32>, nodes: &[u32]) {
        let other = other.view();
        in_pieces(
            nodes.len(),
            |span, batch: &mut Batch| {
                nodes[span].chunks(256).for_each(|nodes| batch.copy(other, nodes))
            },
            |batch| self.append(batch),
        );
    }

    /// For each node, the lists that it stands in, in order: `entry` is given each such list's
    /// node and the place in it.
    pub(crate) fn reversed<T: Pod>(&self, entry: impl Fn(u32, usize) -> T) -> Lists<T> {
        let mut reversed = Lists {
            starts: LargeVec::<usize>::zeroed(self.len() + 1),
            items: LargeVec::zeroed(self.items.len()),
        };
        let (starts, items) = (&mut *reversed.starts, &mut *reversed.items);
        self.items.iter().for_each(|&target| starts[target as usize] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let lists = self.view();
        for node in (0..self.len() as u32).rev() {
            for (place, &target) in lists.of(node).iter().enumerate().rev() {
                starts[target as usize] -= 1;
                items[starts[target as usize]] = entry(node, place);
            }
        }
        reversed
    }
}

/// Runs `work` on pieces of `0..count` on many threads, and `take` on each result in order.
pub(crate) fn in_pieces<J: Default + Send>(
    count: usize,
    work: impl Fn(Range<usize>, &mut J) + Sync,
    mut take: impl FnMut(&mut J),
) {
    const STEP: usize = 2048;
    let mut starts = (0..count).step_by(STEP);
    let Ok(()) = pipeline::run::<(usize, J), (), Infallible>(
        0,
        |job| Ok(starts.next().map(|start| job.0 = start).is_some()),
        |(), (start, job)| work(*start..count.min(*start + STEP), job),
        |(_, job)| {
            take(job);
            Ok(())
        },
    );
}
