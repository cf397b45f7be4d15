//! Dropping bytes from a block with byte shuffles, for processors with no instruction for that.

/// For each mask of eight bytes, the shuffle that brings them to the front: for the low half of 16
/// bytes, and for the high half. A table is used because `pext` is very slow on AMD before Zen 3.
pub(super) static SHUFFLES: [[i64; 256]; 2] = {
    let (mut table, mut mask) = ([[0; 256]; 2], 0);
    while mask < 256 {
        let mut bit = 8;
        while bit > 0 {
            bit -= 1;
            if mask >> bit & 1 == 1 {
                table[0][mask] = table[0][mask] << 8 | bit as i64;
                table[1][mask] = table[1][mask] << 8 | (bit + 8) as i64;
            }
        }
        mask += 1;
    }
    table
};

/// Does what [`Kernel::compress`](super::Kernel::compress) does. Each byte of `counts` has the number
/// of bits in that byte of `mask`, and `shuffle` rearranges sixteen bytes.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub(super) fn compress<V: Copy>(
    quarters: [V; 4],
    mask: u64,
    counts: u64,
    out: &mut super::Block,
    shuffle: impl Fn(V, [i64; 2]) -> [u64; 2],
) {
    // The product has in each byte the sum of the counts below it.
    let starts = counts.wrapping_mul(0x0101_0101_0101_0100).to_le_bytes();
    let masks = mask.to_le_bytes().map(usize::from);
    for (i, quarter) in quarters.into_iter().enumerate() {
        let kept = shuffle(quarter, [SHUFFLES[0][masks[2 * i]], SHUFFLES[1][masks[2 * i + 1]]]);
        for half in 0..2 {
            // No start is larger, and saying so spares the bounds checks.
            let start = usize::from(starts[2 * i + half]).min(super::WIDTH - 8);
            out[start..][..8].copy_from_slice(&kept[half].to_le_bytes());
        }
    }
}
