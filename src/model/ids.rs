//! Typed indices, and a vector that only its own kind of index fits.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

/// An index into a [`Keyed`] vector.
pub trait Key: Copy {
    fn at(index: usize) -> Self;
    fn position(self) -> usize;
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($raw:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub $raw);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Key for $name {
            fn at(index: usize) -> Self {
                Self(index as $raw)
            }

            fn position(self) -> usize {
                self.index()
            }
        }
    )*};
}

ids! {
    /// A way to spend a day: off, a duty, leave, or a combination of duties.
    ShiftId(u8);
    SkillId(u16);
    StaffId(u32);
    PlaceId(u32);
    VisitId(u32);
    OriginId(u32);
    SourceId(u32);
}

impl ShiftId {
    /// The plain day off.
    pub const OFF: Self = Self(0);
}

/// A vector indexed by `K`. Callers check `limits` before they push.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keyed<K, T>(Vec<T>, PhantomData<K>);

impl<K: Key, T> Keyed<K, T> {
    pub fn push(&mut self, item: T) -> K {
        self.0.push(item);
        K::at(self.0.len() - 1)
    }

    pub fn ids(&self) -> impl Iterator<Item = K> + Clone + use<K, T> {
        (0..self.0.len()).map(K::at)
    }

    pub fn entries(&self) -> impl Iterator<Item = (K, &T)> + Clone {
        self.ids().zip(&self.0)
    }
}

impl<K, T> Default for Keyed<K, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<K, T> FromIterator<T> for Keyed<K, T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect(), PhantomData)
    }
}

impl<K, T> Deref for Keyed<K, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<K, T> DerefMut for Keyed<K, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<K: Key, T> Index<K> for Keyed<K, T> {
    type Output = T;

    fn index(&self, key: K) -> &T {
        &self.0[key.position()]
    }
}

impl<K: Key, T> IndexMut<K> for Keyed<K, T> {
    fn index_mut(&mut self, key: K) -> &mut T {
        &mut self.0[key.position()]
    }
}
