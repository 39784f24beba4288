// How halos and particles travel between ranks. It keeps the solvers free of MPI.
#pragma once

#include <cstddef>
#include <vector>

namespace anechoic {

struct Message {
  int peer;
  int tag;
  void* data;
  std::size_t bytes;
};

class Transport {
 public:
  virtual ~Transport() = default;

  /// False if messages have to be staged through host memory.
  virtual bool reads_device_memory() const = 0;

  /// Starts all messages without waiting. They may have any size, on which both ends agree, and
  /// may always lie in host memory. One exchange is under way at a time.
  virtual void start(const std::vector<Message>& sends, const std::vector<Message>& receives) = 0;
  /// Returns when all messages of the last start() are complete.
  virtual void wait() = 0;
};

}  // namespace anechoic
