// Device memory. Every allocation of the library, and every copy to or from it, goes through here.
#pragma once

#include <anechoic/core/array.hpp>
#include <anechoic/core/kokkos.hpp>
#include <memory>
#include <string>
#include <vector>

namespace anechoic::detail {

/// Zeroed bytes in a labelled View. Copies share the memory.
class Bytes {
 public:
  Bytes() = default;
  Bytes(const std::string& label, std::size_t size);

  void* data() const { return host_ ? host_->data() : as_device_address(view_.data()); }
  std::size_t size() const { return host_ ? host_->size() : view_.size(); }

  /// Both return when the copy is complete.
  void upload(const Execution& execution, const void* host, std::size_t size) const;
  void download(const Execution& execution, void* host, std::size_t size) const;
  /// Only queues the copy. `pinned` is StagingMemory, and must stay as it is until that is done.
  void queue_upload(const Execution& execution, const void* pinned, std::size_t size,
                    std::size_t offset = 0) const;

 private:
  Kokkos::View<char*, Memory> view_;
  std::shared_ptr<std::vector<char>> host_;  ///< Replaces the View under a HostReference.
};

/// Queues a copy without waiting for it. The host's memory is free for other use at once.
void queue_upload_of_copy(const Execution& execution, const Bytes& to, const void* host,
                          std::size_t size, std::size_t offset);

template <class T>
class Buffer {
 public:
  Buffer() = default;
  Buffer(const std::string& label, std::size_t size) : bytes_(label, size * sizeof(T)) {}

  T* data() const { return static_cast<T*>(bytes_.data()); }
  std::size_t size() const { return bytes_.size() / sizeof(T); }

  void upload(const Execution& execution, const T* host, std::size_t count) const {
    bytes_.upload(execution, host, count * sizeof(T));
  }
  void queue_upload(const Execution& execution, const T* host, std::size_t count,
                    std::size_t first = 0) const {
    queue_upload_of_copy(execution, bytes_, host, count * sizeof(T), first * sizeof(T));
  }
  void download(const Execution& execution, T* host, std::size_t count) const {
    bytes_.download(execution, host, count * sizeof(T));
  }

 private:
  Bytes bytes_;
};

}  // namespace anechoic::detail
