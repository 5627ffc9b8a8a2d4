//! The binary operators of balls, in terms of the in-place ones. An owned left operand is reused.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Ball, Real};

macro_rules! binary {
    ($name:ident, $method:ident, $assign:tt) => {
        binary!(@right $name, $method, $assign, &Ball<R>,);
        binary!(@right $name, $method, $assign, Ball<R>, &);
        binary!(@right $name, $method, $assign, i32,);
    };
    (@right $name:ident, $method:ident, $assign:tt, $right:ty, $($borrow:tt)?) => {
        impl<R: Real> $name<$right> for Ball<R> {
            type Output = Self;
            #[inline]
            fn $method(mut self, other: $right) -> Self {
                self $assign $($borrow)? other;
                self
            }
        }

        impl<R: Real> $name<$right> for &Ball<R> {
            type Output = Ball<R>;
            #[inline]
            fn $method(self, other: $right) -> Ball<R> {
                self.clone().$method(other)
            }
        }
    };
}

binary!(Add, add, +=);
binary!(Sub, sub, -=);
binary!(Mul, mul, *=);
binary!(Div, div, /=);

impl<R: Real> Neg for Ball<R> {
    type Output = Self;
    #[inline]
    fn neg(mut self) -> Self {
        self.mid.negate();
        self
    }
}

impl<R: Real> Neg for &Ball<R> {
    type Output = Ball<R>;
    #[inline]
    fn neg(self) -> Ball<R> {
        -self.clone()
    }
}
