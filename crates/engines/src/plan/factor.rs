//! A connected matrix with the method that was chosen for it.

use fearless_simd::Level;

use crate::classes::function::ClassFunction;
use crate::classes::variety;
use crate::kernels::subject::Subject;
use crate::kernels::units::Units;

type Build = Box<dyn FnOnce(&Subject, Level) -> Box<dyn Units> + Send + Sync>;

/// What a method would cost, and how to go on with it.
pub struct Offer {
    /// The method in a few words.
    pub name: String,
    /// The price by which methods are compared.
    pub cost: f64,
    /// The best estimate of the seconds, where a closer look at the winner has been taken.
    pub seconds: f64,
    /// Whether the price may be far off until the method is built.
    pub is_rough: bool,
    /// Whether building it lists orbits, which stay in memory.
    pub holds_orbits: bool,
    pub build: Build,
}

impl Offer {
    pub fn new(name: String, cost: f64, build: Build) -> Self {
        Self {
            name,
            cost,
            seconds: cost,
            is_rough: false,
            holds_orbits: false,
            build,
        }
    }
}

pub struct Factor {
    pub subject: Subject,
    pub offer: Offer,
}

impl Factor {
    pub fn describe(&self) -> String {
        format!("2^{} classes, {}", self.subject.rank, self.offer.name)
    }

    /// Lists the orbits and builds the kernel, on all threads where that takes long.
    pub fn build(self, level: Level) -> Box<dyn Units> {
        (self.offer.build)(&self.subject, level)
    }

    /// The same factor, built already and at its true price.
    pub fn built(mut self, level: Level) -> Self {
        let units = (self.offer.build)(&self.subject, level);
        self.offer = Offer::new(self.offer.name, units.cost(), Box::new(|_, _| units));
        self
    }

    /// Whether the classes take more distinct values than memory holds.
    pub fn has_too_many_values(&self) -> bool {
        let Subject {
            matrix,
            diagonal,
            function,
            ..
        } = &self.subject;
        // The determinants of a graph that can be counted are few.
        !(*function == ClassFunction::Determinant && matrix.is_graph())
            && variety::is_too_great(matrix, *diagonal, function, f64::INFINITY)
    }
}
