//! The strip in which a cumulant is analytic, and the real points inside it.

use super::scalar::Scalar;

/// A direction along the real axis. Jumps in one direction end the strip in the same direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    Down,
    Up,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Down, Self::Up];

    /// −1 or 1.
    #[inline]
    pub fn sign(self) -> i32 {
        match self {
            Self::Down => -1,
            Self::Up => 1,
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Down => Self::Up,
            Self::Up => Self::Down,
        }
    }
}

/// The distances from a real point to the two ends of the strip, which are the branch points of the cumulant.
/// A strip may go on for ever in either direction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strip<S>([Option<S>; 2]);

impl<S> Strip<S> {
    /// The whole plane.
    pub const UNBOUNDED: Self = Self([None, None]);

    #[inline]
    pub fn from_fn(distance: impl FnMut(Direction) -> Option<S>) -> Self {
        Self(Direction::BOTH.map(distance))
    }

    /// The distance to the end in one direction, if there is one.
    #[inline]
    pub fn end(&self, direction: Direction) -> Option<&S> {
        self.0[direction as usize].as_ref()
    }

    /// The ends that the strip has, with their distances.
    #[inline]
    pub fn ends(&self) -> impl Iterator<Item = (Direction, &S)> {
        Direction::BOTH.into_iter().filter_map(|direction| Some((direction, self.end(direction)?)))
    }

    #[inline]
    pub fn map<T>(&self, mut convert: impl FnMut(Direction, &S) -> T) -> Strip<T> {
        Strip::from_fn(|direction| self.end(direction).map(|distance| convert(direction, distance)))
    }

    /// The strip of the sum of two parts.
    ///
    /// # Panics
    /// If both end in one direction. A part takes the end of the strip for its own branch point, so the catalogue
    /// may have no such model.
    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        let (Self([down, up]), Self([other_down, other_up])) = (self, other);
        let only = |own: Option<S>, other: Option<S>| {
            assert!(own.is_none() || other.is_none(), "a law has at most one branch point in each direction");
            own.or(other)
        };
        Self([only(down, other_down), only(up, other_up)])
    }
}

impl<S: Scalar> Strip<S> {
    /// The point that lies `z` to the right of the one from which the distances are measured.
    #[inline]
    pub fn point(&self, z: S) -> Point<S> {
        Point { strip: self.map(|direction, distance| distance.clone() - &(z.clone() * direction.sign())), z }
    }

    /// The distance to the end in one direction, as a double. It is infinite where there is no end.
    #[inline]
    pub fn room(&self, direction: Direction) -> f64 {
        self.end(direction).map_or(f64::INFINITY, S::to_f64)
    }

    /// The distance to the nearer end, as a double.
    #[inline]
    pub fn least_room(&self) -> f64 {
        self.room(Direction::Down).min(self.room(Direction::Up))
    }
}

/// A real point inside the strip. It carries its distances to the ends, since one may be tiny beside z.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point<S> {
    pub z: S,
    pub strip: Strip<S>,
}

impl<S> Point<S> {
    /// The distance to the branch point of a part that has one in this direction.
    #[inline]
    pub fn distance(&self, direction: Direction) -> &S {
        self.strip.end(direction).expect("a part's branch point is an end of the law's strip")
    }

    pub fn map<T>(&self, convert: impl Fn(&S) -> T) -> Point<T> {
        Point { z: convert(&self.z), strip: self.strip.map(|_, distance| convert(distance)) }
    }
}
