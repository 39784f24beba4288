#pragma once

namespace anechoic::detail {

/// While one lives, new memory is on the host, and kernels of the GPU's shape run there point by
/// point. The same solver can so be run twice, to check a device against the host.
class HostReference {
 public:
  HostReference() { active_ = true; }
  ~HostReference() { active_ = false; }
  HostReference(const HostReference&) = delete;
  HostReference& operator=(const HostReference&) = delete;

  static bool active() { return active_; }

 private:
  static inline bool active_ = false;
};

}  // namespace anechoic::detail
