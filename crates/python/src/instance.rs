//! An instance, and all that needs one: reading it, and checking and writing plans for it.

use std::path::PathBuf;

use cmtrp::{Draft, Plan, PlanFormat, ReadOptions};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use crate::errors::{InputError, raised, spelled};
use crate::options::Options;
use crate::watch::uninterrupted;

pub type Routes = Vec<Vec<usize>>;

/// Arrays come as the bytes of little-endian doubles. Those cannot change later, so a pickle can hold them.
fn doubles(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|&chunk| f64::from_le_bytes(chunk)).collect()
}

/// A file's name and content.
type File = (String, PyBackedBytes);
type Labels = Option<Vec<String>>;

/// The parts of `Recipe` in `_recipe.py`.
#[derive(FromPyObject)]
struct Recipe {
    name: String,
    stops_file: Option<File>,
    points: Option<PyBackedBytes>,
    geographic: bool,
    matrix_file: Option<File>,
    matrix: Option<(usize, PyBackedBytes, Labels, Labels)>,
    demands: Option<PyBackedBytes>,
    priorities: Option<PyBackedBytes>,
    service_times: Option<PyBackedBytes>,
}

impl Recipe {
    fn instance(&self, settings: &cmtrp::Settings) -> PyResult<cmtrp::Instance> {
        let about = |name: &str| {
            let name = name.to_owned();
            move |error: cmtrp_formats::Error| InputError::new_err(spelled(&error.message().about(name)))
        };
        let mut draft = match (&self.stops_file, &self.points) {
            (Some((name, bytes)), _) => Draft::read(bytes.to_vec(), name, settings).map_err(about(name))?,
            (None, Some(points)) => {
                let points = doubles(points).as_chunks().0.to_vec();
                if self.geographic { Draft::globe(points) } else { Draft::plane(points) }
            }
            (None, None) => Draft::unplaced(self.matrix.as_ref().map_or(0, |matrix| matrix.0)),
        };
        if let Some((name, bytes)) = &self.matrix_file {
            draft = draft.read_matrix(bytes.to_vec()).map_err(about(name))?;
        }
        if let Some((width, bytes, side, top)) = &self.matrix {
            let rows = bytes.chunks(8 * (*width).max(1)).map(doubles).collect();
            draft = draft.read_rows(rows, [side.as_deref(), top.as_deref()]).map_err(raised)?;
        }
        let lists = [
            (&self.demands, Draft::with_demands as fn(Draft, Vec<f64>) -> Draft),
            (&self.priorities, Draft::with_priorities),
            (&self.service_times, Draft::with_service_times),
        ];
        for (values, with) in lists {
            if let Some(values) = values {
                draft = with(draft, doubles(values));
            }
        }
        cmtrp::Instance::new(&self.name, draft, settings).map_err(raised)
    }
}

#[pyclass(frozen, module = "cmtrp._native")]
pub struct Instance(pub cmtrp::Instance);

#[pymethods]
impl Instance {
    #[staticmethod]
    fn build(py: Python<'_>, recipe: Recipe, settings: Options) -> PyResult<Self> {
        let settings = settings.settings()?;
        py.detach(|| recipe.instance(&settings)).map(Self)
    }

    #[staticmethod]
    fn benchmark(name: &str, settings: Options, hook: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut options = ReadOptions::default();
        options.settings = settings.settings()?;
        uninterrupted(hook, |control| cmtrp::read(name, &options, control).map(Self).map_err(raised))
    }

    fn facts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (instance, problem, facts) = (&self.0, &self.0.problem, PyDict::new(py));
        facts.set_item("name", &instance.name)?;
        facts.set_item("hash", &instance.fingerprint)?;
        facts.set_item("customers", problem.customers())?;
        facts.set_item("vehicles", problem.vehicles())?;
        facts.set_item("capacity", problem.capacity())?;
        facts.set_item("max_duration", problem.max_duration())?;
        facts.set_item("driving_weight", problem.driving_weight())?;
        facts.set_item("distances", &instance.distances)?;
        facts.set_item("time_unit", instance.time_unit.map(|unit| unit.symbol()))?;
        facts.set_item(
            "columns",
            Vec::from_iter(instance.columns().map(|(role, header)| (role.name(), header))),
        )?;
        facts.set_item("unused_columns", Vec::from_iter(instance.unused_columns()))?;
        facts.set_item("notes", Vec::from_iter(instance.notes.iter().map(spelled)))?;
        facts.set_item("geographic", instance.is_geographic())?;
        Ok(facts)
    }

    /// What plans call each vertex, unless they number them.
    fn ids(&self) -> Option<Vec<String>> {
        self.0
            .depot_origin()
            .map(|_| (0..=self.0.problem.customers()).map(|vertex| self.0.label(vertex)).collect())
    }

    fn positions(&self) -> Option<Vec<[f64; 2]>> {
        self.0.positions().map(<[_]>::to_vec)
    }

    /// The routes in a plan's file, and any notes on it.
    fn read_plan(&self, content: &[u8]) -> PyResult<(Routes, Vec<String>)> {
        let file = self.0.read_plan(content.to_vec()).map_err(raised)?;
        Ok((file.routes, file.notes.iter().map(spelled).collect()))
    }

    /// The cost, the driving, the mean and the longest wait, the arrivals and the faults.
    fn check(&self, routes: Routes) -> (f64, f64, f64, f64, Vec<Vec<f64>>, Vec<String>) {
        let plan = Plan::checked(&self.0, &routes);
        let arrivals = plan.verdict.trips.iter().map(|trip| trip.arrivals.clone()).collect();
        let faults = plan.verdict.faults.iter().map(|fault| self.0.describe(fault)).collect();
        (plan.verdict.cost, plan.verdict.driving, plan.mean_wait(), plan.longest_wait(), arrivals, faults)
    }

    /// For each visit: the vehicle, the order, the vertex, the arrival and the load.
    fn visits(&self, routes: Routes) -> Vec<(usize, usize, usize, f64, f64)> {
        let plan = Plan::checked(&self.0, &routes);
        plan.visits()
            .map(|visit| (visit.vehicle, visit.order, visit.vertex, visit.arrival, visit.load))
            .collect()
    }

    /// The spreadsheet's own headers, and its cells for each of `vertices`.
    fn carried(&self, vertices: Vec<usize>) -> (Vec<String>, Vec<Vec<&str>>) {
        let headers = Plan::checked(&self.0, &[]).carried_headers().collect();
        (headers, vertices.into_iter().map(|vertex| self.0.carried(vertex).collect()).collect())
    }

    fn svg(&self, routes: Routes) -> Option<String> {
        String::from_utf8(Plan::checked(&self.0, &routes).to_bytes(PlanFormat::Svg).ok()?).ok()
    }

    fn write(&self, routes: Routes, path: PathBuf) -> PyResult<()> {
        cmtrp::write(path, &Plan::checked(&self.0, &routes)).map_err(raised)
    }
}
