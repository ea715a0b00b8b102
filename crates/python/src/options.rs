//! Keyword arguments. A wrong one is refused by its name.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use cmtrp::Settings;
use cmtrp_formats::internal::objective;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::InputError;

#[derive(FromPyObject)]
#[pyo3(transparent)]
pub struct Options<'py>(Bound<'py, PyDict>);

impl<'py> Options<'py> {
    pub fn get<T: FromPyObjectOwned<'py>>(&self, name: &str, kind: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)?.filter(|value| !value.is_none()) else { return Ok(None) };
        value
            .extract()
            .map(Some)
            .map_err(|_| InputError::new_err(format!("{name} must be {kind}, not {value:?}")))
    }

    pub fn whole<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        self.get(name, "a whole number from 0 up")
    }

    pub fn number(&self, name: &str) -> PyResult<Option<f64>> {
        self.get(name, "a number")
    }

    pub fn flag(&self, name: &str) -> PyResult<bool> {
        Ok(self.get(name, "True or False")?.unwrap_or(false))
    }

    pub fn seconds(&self, name: &str) -> PyResult<Option<Duration>> {
        let refusal = |_| InputError::new_err(format!("{name} must be above 0 seconds and at most a year"));
        self.number(name)?.map(|seconds| Duration::try_from_secs_f64(seconds).map_err(refusal)).transpose()
    }

    pub fn word<T: FromStr<Err: Display>>(&self, name: &str) -> PyResult<Option<T>> {
        self.get::<String>(name, "a string")?.map(|word| parsed(name, &word)).transpose()
    }

    pub fn settings(&self) -> PyResult<Settings> {
        let mut settings = Settings::default();
        settings.vehicles = self.whole("vehicles")?;
        settings.capacity = self.number("capacity")?;
        settings.distances = self.word("distances")?;
        settings.max_duration = match self.number("max_duration") {
            Ok(number) => number.map(Into::into),
            Err(_) => self.word("max_duration")?,
        };
        settings.driving_weight = self.number("driving_weight")?;
        let objective = self.get::<String>("objective", "a string")?.map(|word| objective(&word)).transpose();
        settings.objective = objective.map_err(|cause| InputError::new_err(format!("objective: {cause}")))?;
        settings.speed = self.number("speed")?;
        settings.matrix_unit = self.word("matrix_unit")?;
        settings.depot = self.get("depot", "an id")?;
        settings.depot_at = self.get("depot_at", "two numbers")?;
        settings.sheet = self.get("sheet", "a name or a number")?;
        for (role, header) in
            self.get::<Vec<(String, String)>>("column", "a dict of strings")?.unwrap_or_default()
        {
            settings.column.push((parsed("column", &role)?, header));
        }
        for rule in self.get::<Vec<String>>("ignore", "a list of strings")?.unwrap_or_default() {
            settings.ignore.push(parsed("ignore", &rule)?);
        }
        Ok(settings)
    }
}

fn parsed<T: FromStr<Err: Display>>(name: &str, word: &str) -> PyResult<T> {
    word.parse().map_err(|cause| InputError::new_err(format!("{name}: {cause}")))
}
