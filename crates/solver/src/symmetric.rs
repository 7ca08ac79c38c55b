use flp_graph::{Error, Search, Space, Vertex};

/// A directed space as FastMap needs it: each distance is the mean of the two ways.
pub(crate) struct Symmetric<'a>(pub(crate) &'a dyn Space);

impl Space for Symmetric<'_> {
    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(BothWays {
            there: self.0.search(),
            back: self.0.reverse_search(),
            home: Vec::new(),
        })
    }

    /// The embedding belongs to the directed space.
    fn fingerprint(&self) -> u64 {
        self.0.fingerprint()
    }
}

struct BothWays<'a> {
    there: Box<dyn Search + 'a>,
    back: Box<dyn Search + 'a>,
    home: Vec<f64>,
}

impl Search for BothWays<'_> {
    fn tree(&mut self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), Error> {
        let Self { there, back, home } = self;
        let (out, home_again) =
            rayon::join(|| there.tree(source, distances), || back.tree(source, home));
        out.and(home_again)?;
        distances.iter_mut().zip(home).for_each(|(out, home)| *out = out.midpoint(*home));
        Ok(())
    }
}
