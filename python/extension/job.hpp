#pragma once

#include "bridge.hpp"

namespace vorojoin {

/// Does a Job of _jobs.py on the engine, without the GIL, and stops soon after Ctrl-C. `points` is
/// a source, or the path of delimited text. With `write`, which takes bytes, the rows become
/// Parquet. Returns the members of an Outcome.
nb::dict run_job(nb::handle job, nb::handle points, nb::handle write, Notices& notices);

}  // namespace vorojoin
