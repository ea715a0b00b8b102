//! A solution as plain lists, to be stored and passed on.

/// It stands for a reload among a route's visits, wherever the vehicle's depot is. No customer has this number.
pub const RELOAD: u32 = 0;

#[derive(Clone, Debug, Default)]
pub struct Route {
    /// Its vehicle's place in `Model::vehicles`.
    pub kind: u32,
    /// Its customers and its reloads.
    pub visits: Vec<u32>,
}

impl Route {
    pub fn customers(&self) -> impl Iterator<Item = u32> + Clone + '_ {
        self.visits.iter().copied().filter(|&visit| visit != RELOAD)
    }
}

/// A whole solution, or a region of one. It has a route for each vehicle, which may be empty.
#[derive(Clone, Debug, Default)]
pub struct Routes {
    pub driven: Vec<Route>,
    /// The customers that are left out.
    pub unvisited: Vec<u32>,
}

impl Routes {
    /// With like vehicles.
    #[cfg(test)]
    pub fn plain(lists: impl IntoIterator<Item = Vec<u32>>) -> Self {
        Self::of(lists.into_iter().map(|customers| (0, customers)))
    }

    pub fn of(routes: impl IntoIterator<Item = (usize, Vec<u32>)>) -> Self {
        let route = |(kind, visits)| Route { kind: kind as u32, visits };
        Self { driven: routes.into_iter().map(route).collect(), unvisited: Vec::new() }
    }

    /// The unvisited ones too.
    pub fn customers(&self) -> impl Iterator<Item = u32> + '_ {
        self.driven.iter().flat_map(Route::customers).chain(self.unvisited.iter().copied())
    }

    pub fn count(&self) -> usize {
        self.driven.iter().map(|route| route.customers().count()).sum::<usize>() + self.unvisited.len()
    }

    pub fn append(&mut self, other: &mut Self) {
        self.driven.append(&mut other.driven);
        self.unvisited.append(&mut other.unvisited);
    }
}
