#pragma once

namespace vorojoin {

/// Makes signals that end the process remove unfinished outputs first, and turns SIGPIPE and
/// SIGXFSZ into errors from write. For main to call before any thread starts.
void clean_up_on_interrupts();

}  // namespace vorojoin
