//! From masks to lists of places, and from places to the numbers that stand there.

#![allow(unsafe_code)]

use bytemuck::Pod;

use super::{Kernel, WIDTH};

/// Adds the places of the bits of `masks`, the first of which stands for the block at `at`.
#[inline(always)]
pub(crate) fn list_places<K: Kernel>(kernel: K, masks: &[u64], mut at: u32, list: &mut Vec<u32>) {
    // Room that is not used costs nothing, but growing step by step touches fresh memory.
    list.reserve((masks.len() * WIDTH).max(4096usize.saturating_sub(list.len())));
    kernel.apart(
        #[inline(always)]
        move || {
            let (room, mut added) = (list.spare_capacity_mut().as_mut_ptr(), 0);
            for &mask in masks {
                // SAFETY: there is room for a whole block for each mask, and no mask has added more.
                kernel.places(mask, at, unsafe { &mut *room.add(added).cast() });
                (added, at) = (added + mask.count_ones() as usize, at + WIDTH as u32);
            }
            // SAFETY: a place was written for each bit.
            unsafe { list.set_len(list.len() + added) }
        },
    );
}

/// For the first of each group of `places`, which count from `base`, adds a pair: the number after
/// that place in `text`, and the place. It stops where the kernel is of no help, and says how many
/// it has added.
#[inline(always)]
pub(crate) fn list_numbers<K: Kernel, T: Pod, const N: usize>(
    kernel: K,
    text: &[u8],
    base: usize,
    places: &[[u32; N]],
    pairs: &mut Vec<T>,
) -> usize {
    let (known, text) = (pairs.len(), &text[base..]);
    let has_room = |group: &[u32; N]| group[N - 1] as usize + 16 < text.len();
    let places = &places[..places.iter().rposition(has_room).map_or(0, |last| last + 1)];
    let last = places.as_flattened().iter().fold(0, |last, &place| place.max(last));
    if last as usize + 16 >= text.len() {
        return 0;
    }
    for eight in places.as_chunks::<8>().0 {
        let numbers = kernel.numbers(
            #[inline(always)]
            |skip| {
                let start = text.as_ptr().wrapping_add(1 + skip.min(8));
                // SAFETY: the 16 bytes after each place lie inside `text`.
                let word = |i: usize| unsafe {
                    start.add(eight[i][0] as usize).cast::<u64>().read_unaligned()
                };
                [word(0), word(1), word(2), word(3), word(4), word(5), word(6), word(7)]
            },
        );
        let Some(numbers) = numbers else { break };
        let mut new = [[0; 2]; 8];
        for i in 0..8 {
            new[i] = [numbers[i], base as u64 + u64::from(eight[i][0])];
        }
        pairs.extend_from_slice(&bytemuck::cast::<_, [T; 8]>(new));
    }
    pairs.len() - known
}
