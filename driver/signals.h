#pragma once

#include <atomic>

namespace drmax::driver {

// From now on SIGINT, SIGTERM and SIGHUP set the flag that is returned. One that comes again after two seconds ends the
// process, in case an imported function does not return. A closed pipe or a file-size limit becomes an error of
// write().
[[nodiscard]] const std::atomic<bool>& catch_signals();

}  // namespace drmax::driver
