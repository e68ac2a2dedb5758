//! Lanes in WebAssembly, spelled out in SIMD because the worker is compiled for size, where little is vectorised.

use super::Real;
use wide::f64x4;

/// Two registers. There are 16, and the kernels run out of them with more lanes.
#[derive(Clone, Copy, Debug)]
pub struct Lanes(f64x4);

impl Real for Lanes {
    const WIDTH: usize = 4;

    #[inline(always)]
    fn from_fn(mut lane: impl FnMut(usize) -> f64) -> Self {
        Self(f64x4::from_array([lane(0), lane(1), lane(2), lane(3)]))
    }

    #[inline(always)]
    fn lane(&self, index: usize) -> f64 {
        self.0.as_array()[index]
    }

    #[inline(always)]
    fn root(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    fn or_where_not(self, mask: Self, other: Self) -> Self {
        Self(mask.0.simd_gt(f64x4::ZERO).select(self.0, other.0))
    }
}

impl From<f64> for Lanes {
    #[inline(always)]
    fn from(value: f64) -> Self {
        // `f64x4::splat` is a loop through memory when compiled for size, and makes the kernel three times slower.
        Self::from_fn(|_| value)
    }
}

impl Lanes {
    #[inline(always)]
    pub(super) fn combine(self, other: Self, operation: impl Fn(f64x4, f64x4) -> f64x4) -> Self {
        Self(operation(self.0, other.0))
    }
}
