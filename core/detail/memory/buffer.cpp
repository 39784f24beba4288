#include <algorithm>
#include <anechoic/core/detail/memory/buffer.hpp>
#include <anechoic/core/detail/memory/host_reference.hpp>
#include <anechoic/core/detail/memory/staging.hpp>
#include <cstdint>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace anechoic::detail {
namespace {

template <class Char>
using HostBytes = Kokkos::View<Char*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;

// A stencil reads several planes at once, which small pages turn into TLB misses.
void prefer_huge_pages([[maybe_unused]] char* data, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t lead = huge_page - reinterpret_cast<std::uintptr_t>(data) % huge_page;
  if (size >= lead + huge_page) {
    madvise(data + lead, (size - lead) / huge_page * huge_page, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace

Bytes::Bytes(const std::string& label, std::size_t size) {
  if (HostReference::active()) {
    host_ = std::make_shared<std::vector<char>>(size);
    return;
  }
  view_ = decltype(view_)(Kokkos::view_alloc(label, Kokkos::WithoutInitializing), size);
  if (!on_device) prefer_huge_pages(view_.data(), size);
  Kokkos::deep_copy(view_, char{0});
}

void Bytes::queue_upload(const Execution& execution, const void* pinned, std::size_t size,
                         std::size_t offset) const {
  const HostBytes<const char> from(static_cast<const char*>(pinned), size);
  if (host_) {
    std::copy_n(from.data(), size, host_->data() + offset);
    return;
  }
  Kokkos::deep_copy(execution, Kokkos::subview(view_, std::make_pair(offset, offset + size)), from);
}

void Bytes::upload(const Execution& execution, const void* host, std::size_t size) const {
  queue_upload(execution, host, size);
  fence(execution, "anechoic::upload");
}

void queue_upload_of_copy(const Execution& execution, const Bytes& to, const void* host,
                          std::size_t size, std::size_t offset) {
  if (size == 0) return;
  with_pinned_copy(execution, host, size,
                   [&](void* copy) { to.queue_upload(execution, copy, size, offset); });
}

void Bytes::download(const Execution& execution, void* host, std::size_t size) const {
  const HostBytes<char> to(static_cast<char*>(host), size);
  if (host_) {
    std::copy_n(host_->data(), size, to.data());
    return;
  }
  Kokkos::deep_copy(execution, to, Kokkos::subview(view_, std::make_pair(std::size_t{0}, size)));
  fence(execution, "anechoic::download");
}

}  // namespace anechoic::detail
