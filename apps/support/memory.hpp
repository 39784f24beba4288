// The host's memory, and running out of it.
#pragma once

#include <stdexcept>

namespace anechoic::app {

/// An allocation has failed, and the message says for what.
struct OutOfMemory : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Whether an error is that of a failed allocation, by C++ or by Kokkos.
bool is_out_of_memory(const std::exception& error);

/// The bytes that this node has, or that its job may use.
double node_memory();

/// Throws std::bad_alloc if so many more bytes would exhaust the node or its job.
void require_free_memory(double bytes);

}  // namespace anechoic::app
