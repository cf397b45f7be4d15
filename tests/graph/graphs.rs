//! Random graphs with few labels, so that look-alike nodes and cycles abound.

use part21::Document;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub fn config(cases: u32) -> Config {
    let seeded =
        Config { rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..Config::default() };
    Config { cases, ..seeded }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub value: u32,
    pub links: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Graph(pub Vec<Node>);

/// Numbers that follow from a seed.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    pub fn permutation(&mut self, len: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..len).collect();
        (1..len).rev().for_each(|last| order.swap(last, self.below(last + 1)));
        order
    }
}

impl Graph {
    pub fn from_links(links: impl IntoIterator<Item = Vec<usize>>) -> Graph {
        Graph(links.into_iter().map(|links| Node { value: 0, links }).collect())
    }

    fn write(&self, order: &[usize], ids: &[usize], jitter: impl Fn(usize) -> f64) -> Document {
        let line = |&index: &usize| {
            let Node { value, links } = &self.0[index];
            let links: Vec<String> = links.iter().map(|&to| format!("#{}", ids[to] + 1)).collect();
            let value = f64::from(*value) + jitter(index);
            format!("#{}=N({value:.12},({}));\n", ids[index] + 1, links.join(","))
        };
        crate::parse(&order.iter().map(line).collect::<String>())
    }

    pub fn document(&self) -> Document {
        let plain: Vec<usize> = (0..self.0.len()).collect();
        self.write(&plain, &plain, |_| 0.0)
    }

    /// In another order, and under other ids.
    pub fn shuffled(&self, seed: u64) -> Document {
        self.jittered(seed, 0.0)
    }

    /// Shuffled, and with each real moved by up to `most`.
    pub fn jittered(&self, seed: u64, most: f64) -> Document {
        let mut dice = Dice(seed);
        let (order, ids) = (dice.permutation(self.0.len()), dice.permutation(self.0.len()));
        self.write(&order, &ids, |index| most * ids[index] as f64 / ids.len() as f64)
    }

    pub fn beside(&self, other: &Graph) -> Graph {
        let moved = other.0.iter().map(|node| Node {
            value: node.value,
            links: node.links.iter().map(|to| to + self.0.len()).collect(),
        });
        Graph(self.0.iter().cloned().chain(moved).collect())
    }

    /// The plain search through all matchings, to judge `diff` by.
    pub fn is_isomorphic(&self, other: &Graph) -> bool {
        fn extend(a: &[Node], b: &[Node], mates: &mut Vec<usize>) -> bool {
            let fits = |(old, &new): (&Node, &usize)| {
                let mut links = old.links.iter().zip(&b[new].links);
                (old.value, old.links.len()) == (b[new].value, b[new].links.len())
                    && links.all(|(&from, to)| mates.get(from).is_none_or(|mate| mate == to))
            };
            if !a.iter().zip(mates.iter()).all(fits) {
                return false;
            }
            let free: Vec<usize> = (0..b.len()).filter(|new| !mates.contains(new)).collect();
            free.is_empty()
                || free.into_iter().any(|new| {
                    mates.push(new);
                    extend(a, b, mates) || mates.pop().is_none()
                })
        }
        self.0.len() == other.0.len() && extend(&self.0, &other.0, &mut Vec::new())
    }
}

/// With or without cycles, with one to three labels, and perhaps several times over.
pub fn graph(most_nodes: usize, most_copies: usize) -> impl Strategy<Value = Graph> {
    let shape = (1..=most_nodes, 1..=3usize, 0..=2usize, 0..=2usize, any::<bool>());
    (shape, 1..=most_copies, any::<u64>()).prop_map(|(shape, copies, seed)| {
        let ((len, labels, least, more, cyclic), mut dice) = (shape, Dice(seed));
        let node = |index: usize| {
            let reach = if cyclic { len } else { index };
            let count = if reach == 0 { 0 } else { least + dice.below(more + 1) };
            let links = (0..count).map(|_| dice.below(reach)).collect();
            Node { value: dice.below(labels) as u32, links }
        };
        let one = Graph((0..len).map(node).collect());
        (1..copies).fold(one.clone(), |all, _| all.beside(&one))
    })
}

/// Every node has the same label and the same number of links in and out, so hashes tell nothing.
pub fn regular(len: usize, degree: usize, seed: u64) -> Graph {
    let mut dice = Dice(seed);
    let maps: Vec<Vec<usize>> = (0..degree).map(|_| dice.permutation(len)).collect();
    Graph::from_links((0..len).map(|node| maps.iter().map(|map| map[node]).collect()))
}

/// The instances of a real file in another order and under other ids.
pub fn shuffled(document: &Document, seed: u64) -> Document {
    let lines: Vec<String> = document.instances().map(|found| found.to_string()).collect();
    let order = Dice(seed).permutation(lines.len());
    part21::graph::renumber(&crate::parse(&order.iter().map(|&at| &*lines[at]).collect::<String>()))
        .unwrap()
}
