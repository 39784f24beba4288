#include <fcntl.h>
#include <hdf5.h>
#include <unistd.h>

#include <algorithm>
#include <anechoic/core/io/hdf5.hpp>
#include <array>
#include <cerrno>
#include <numeric>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace anechoic::io {
namespace {

// The innermost entry of HDF5's error stack names the cause, and quotes the system's message.
[[noreturn]] void fail(const std::string& file) {
  std::string cause = "HDF5 gave no reason";
  const auto innermost = [](unsigned depth, const H5E_error2_t* error, void* out) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(out) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &cause);
  if (cause.find("unable to lock") != std::string::npos) {
    throw std::runtime_error(file +
                             ": it is locked; close it in the program that is writing it, "
                             "or set HDF5_USE_FILE_LOCKING=FALSE if none is");
  }
  const std::string quote = "error message = '";
  if (const auto at = cause.find(quote); at != std::string::npos) {
    cause = cause.substr(at + quote.size());
    cause = cause.substr(0, cause.find('\''));
  }
  throw std::runtime_error(file + ": " + cause);
}

void silence_error_stack() { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); }

std::vector<hsize_t> sizes(const Extents& extents) { return {extents.begin(), extents.end()}; }

hid_t simple_space(const Extents& shape) {
  return H5Screate_simple(static_cast<int>(shape.size()), sizes(shape).data(), nullptr);
}

hsize_t product(const Extents& extents) {
  return std::accumulate(extents.begin(), extents.end(), hsize_t{1}, std::multiplies<>());
}

}  // namespace

class Node::Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&&) = delete;

  // Closing can be collective, and a rank that fails may be alone.
  ~Handle() {
    if (id_ >= 0 && (std::uncaught_exceptions() == 0 || !collective)) H5Idec_ref(id_);
  }

  hid_t id() const { return id_; }
  hid_t release() { return std::exchange(id_, -1); }

  bool collective = false;

 private:
  hid_t id_;
};

Node::Node(std::int64_t id, std::string file, bool shared)
    : handle_(std::make_shared<Handle>(id)), file_(std::move(file)), shared_(shared) {
  handle_->collective = shared;
  checked(id);
}

std::int64_t Node::id() const { return handle_->id(); }

std::int64_t Node::checked(std::int64_t result) const {
  if (result < 0) fail(file_);
  return result;
}

Node::Handle Node::own(std::int64_t id) const { return Handle(checked(id)); }

Node Node::open_file(const std::filesystem::path& path) {
  silence_error_stack();
  return {H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT), "cannot read " + path.string(),
          false};
}

void Node::write_file(const std::filesystem::path& path, const mpi::Communicator& ranks,
                      const std::function<void(const Node&)>& fill, bool durable) {
  silence_error_stack();
  const std::filesystem::path partial = path.string() + ".part";
  const bool shared = ranks.size() > 1;
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // From its version 1.8 on, HDF5's layout has checksums over names, shapes and attributes.
  if (durable) H5Pset_libver_bounds(access.id(), H5F_LIBVER_V18, H5F_LIBVER_V18);
  if (shared) H5Pset_fapl_mpio(access.id(), ranks.handle(), MPI_INFO_NULL);
  try {
    const Node file(H5Fcreate(partial.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access.id()),
                    "cannot write " + path.string(), shared);
    fill(file);
    if (durable) file.checked(H5Fflush(file.id(), H5F_SCOPE_GLOBAL));
    file.checked(H5Fclose(file.handle_->release()));
  } catch (...) {
    std::error_code ignored;
    std::filesystem::remove(partial, ignored);
    throw;
  }
  ranks.barrier();
  if (ranks.rank() != 0) return;
  if (durable) detail::sync_to_disk(partial);
  std::filesystem::rename(partial, path);
  if (durable) detail::sync_to_disk(std::filesystem::absolute(path).parent_path());
}

Node Node::child(const std::string& name) const {
  return adopt(H5Oopen(id(), name.c_str(), H5P_DEFAULT));
}

bool Node::has_child(const std::string& name) const {
  return H5Lexists(id(), name.c_str(), H5P_DEFAULT) > 0;
}

std::vector<std::string> Node::children() const {
  std::vector<std::string> names;
  const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* out) -> herr_t {
    static_cast<std::vector<std::string>*>(out)->emplace_back(name);
    return 0;
  };
  // HDF5 1.10 crashes if it meets a damaged group while it sorts the names itself.
  checked(H5Literate(id(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, collect, &names));
  std::sort(names.begin(), names.end());
  return names;
}

bool Node::is_dataset() const { return H5Iget_type(id()) == H5I_DATASET; }

Node Node::add_group(const std::string& name) const {
  return adopt(H5Gcreate2(id(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}

// The layout that h5py and openPMD-api take for complex numbers.
Node::Handle Node::complex_type(bool single) const {
  const hid_t part = single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
  Handle type = own(H5Tcreate(H5T_COMPOUND, 2 * H5Tget_size(part)));
  checked(H5Tinsert(type.id(), "r", 0, part));
  checked(H5Tinsert(type.id(), "i", H5Tget_size(part), part));
  return type;
}

Node Node::add_dataset(const std::string& name, const Extents& shape, Element element) const {
  const Handle space = own(simple_space(shape));
  const hid_t real = element.single ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
  const Handle type = element.complex ? complex_type(element.single)
                                      : own(H5Tcopy(element.whole ? H5T_NATIVE_UINT64 : real));
  return adopt(
      H5Dcreate2(id(), name.c_str(), type.id(), space.id(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}

void Node::add_text(const std::string& name, const std::string& text, bool writes) const {
  const Handle space = own(simple_space({text.size()}));
  const Node dataset = adopt(H5Dcreate2(id(), name.c_str(), H5T_NATIVE_UCHAR, space.id(),
                                        H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  if (writes)
    checked(H5Dwrite(dataset.id(), H5T_NATIVE_UCHAR, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()));
}

std::string Node::read_text(const std::string& name) const {
  const Node dataset = child(name);
  std::string text(product(dataset.shape()), '\0');
  checked(H5Dread(dataset.id(), H5T_NATIVE_UCHAR, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()));
  return text;
}

void Node::set(const char* attribute, std::int64_t type, const Extents& shape,
               const void* data) const {
  const Handle space = own(shape.empty() ? H5Screate(H5S_SCALAR) : simple_space(shape));
  const Handle created =
      own(H5Acreate2(id(), attribute, type, space.id(), H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(created.id(), type, data));
}

void Node::set(const char* attribute, double value) const {
  set(attribute, H5T_NATIVE_DOUBLE, {}, &value);
}

void Node::set(const char* attribute, std::uint32_t value) const {
  set(attribute, H5T_NATIVE_UINT32, {}, &value);
}

void Node::set(const char* attribute, const std::vector<double>& values) const {
  set(attribute, H5T_NATIVE_DOUBLE, {values.size()}, values.data());
}

void Node::set(const char* attribute, const std::vector<std::uint64_t>& values) const {
  set(attribute, H5T_NATIVE_UINT64, {values.size()}, values.data());
}

void Node::set(const char* attribute, const std::vector<std::complex<double>>& values) const {
  set(attribute, complex_type(false).id(), {values.size()}, values.data());
}

// openPMD asks for strings of fixed length.
void Node::set(const char* attribute, const std::string& value) const {
  const Handle type = own(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type.id(), value.size() + 1));
  set(attribute, type.id(), {}, value.c_str());
}

void Node::set(const char* attribute, const std::vector<std::string>& values) const {
  std::size_t width = 1;
  for (const std::string& value : values) width = std::max(width, value.size() + 1);
  std::string packed;
  for (const std::string& value : values) packed += value + std::string(width - value.size(), '\0');
  const Handle type = own(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type.id(), width));
  set(attribute, type.id(), {values.size()}, packed.data());
}

bool Node::has_attribute(const char* attribute) const { return H5Aexists(id(), attribute) > 0; }

std::vector<double> Node::numbers(const char* attribute) const {
  const Handle opened = own(H5Aopen(id(), attribute, H5P_DEFAULT));
  const auto count = checked(H5Sget_simple_extent_npoints(own(H5Aget_space(opened.id())).id()));
  const bool complex = H5Tget_class(own(H5Aget_type(opened.id())).id()) == H5T_COMPOUND;
  std::vector<double> values(count * (complex ? 2 : 1));
  checked(
      H5Aread(opened.id(), complex ? complex_type(false).id() : H5T_NATIVE_DOUBLE, values.data()));
  return values;
}

std::vector<std::string> Node::texts(const char* attribute) const {
  const Handle opened = own(H5Aopen(id(), attribute, H5P_DEFAULT));
  const Handle type = own(H5Aget_type(opened.id()));
  if (H5Tget_class(type.id()) != H5T_STRING) {
    throw std::runtime_error(file_ + ": the attribute " + attribute + " is not text");
  }
  const auto count = static_cast<std::size_t>(
      checked(H5Sget_simple_extent_npoints(own(H5Aget_space(opened.id())).id())));
  std::vector<std::string> values;
  if (H5Tis_variable_str(type.id()) > 0) {
    std::vector<char*> pointers(count);
    checked(H5Aread(opened.id(), type.id(), static_cast<void*>(pointers.data())));
    for (char* pointer : pointers) {
      values.emplace_back(pointer != nullptr ? pointer : "");
      H5free_memory(pointer);
    }
    return values;
  }
  const std::size_t width = H5Tget_size(type.id());
  std::string packed(count * width, '\0');
  checked(H5Aread(opened.id(), type.id(), packed.data()));
  for (std::size_t n = 0; n < count; ++n) {
    const std::string padded = packed.substr(n * width, width);
    values.push_back(padded.substr(0, padded.find('\0')));
  }
  return values;
}

Extents Node::shape() const {
  const Handle space = own(H5Dget_space(id()));
  std::vector<hsize_t> shape(checked(H5Sget_simple_extent_ndims(space.id())));
  checked(H5Sget_simple_extent_dims(space.id(), shape.data(), nullptr));
  return {shape.begin(), shape.end()};
}

Element Node::element() const {
  const Handle type = own(H5Dget_type(id()));
  const bool complex = H5Tget_class(type.id()) == H5T_COMPOUND;
  return {H5Tget_size(type.id()) == (complex ? 2 : 1) * sizeof(float), complex,
          H5Tequal(type.id(), H5T_NATIVE_UINT64) > 0};
}

Node::Handle Node::select(const Extents& start, const Extents& count) const {
  if (shape().size() != count.size()) {
    throw std::runtime_error(file_ + ": a dataset has an unexpected number of dimensions");
  }
  Handle space = own(H5Dget_space(id()));
  checked(product(count) == 0 ? H5Sselect_none(space.id())
                              : H5Sselect_hyperslab(space.id(), H5S_SELECT_SET, sizes(start).data(),
                                                    nullptr, sizes(count).data(), nullptr));
  return space;
}

void Node::write(const Extents& start, const Extents& count,
                 const std::vector<double>& values) const {
  const Element stored = element();
  const Handle in_memory = own(simple_space(count));
  const Handle transfer = own(H5Pcreate(H5P_DATASET_XFER));
  if (shared_) checked(H5Pset_dxpl_mpio(transfer.id(), H5FD_MPIO_COLLECTIVE));
  // HDF5 gives up collective writing if it has to convert.
  std::vector<float> narrowed;
  if (stored.single) narrowed.assign(values.begin(), values.end());
  const void* data = stored.single ? static_cast<const void*>(narrowed.data()) : values.data();
  std::vector<std::uint64_t> whole;
  if (stored.whole) {
    for (const double value : values) whole.push_back(static_cast<std::uint64_t>(value));
    data = whole.data();
  }
  checked(H5Dwrite(id(), own(H5Dget_type(id())).id(), in_memory.id(), select(start, count).id(),
                   transfer.id(), values.empty() ? &stored : data));
}

void Node::require_filters() const {
  const Handle properties = own(H5Dget_create_plist(id()));
  for (int n = 0; n < H5Pget_nfilters(properties.id()); ++n) {
    std::array<char, 64> name{};
    std::size_t values = 0;
    const H5Z_filter_t filter = H5Pget_filter2(properties.id(), n, nullptr, &values, nullptr,
                                               name.size(), name.data(), nullptr);
    if (H5Zfilter_avail(filter) > 0) continue;
    throw std::runtime_error(file_ + ": it is compressed with the filter " +
                             std::to_string(filter) + " (" + name.data() +
                             "), which this HDF5 lacks; name the plugin's folder in "
                             "HDF5_PLUGIN_PATH, or write the file without compression");
  }
}

std::vector<double> Node::read(const Extents& start, const Extents& count) const {
  const bool complex = element().complex;
  std::vector<double> values(product(count) * (complex ? 2 : 1));
  if (values.empty()) return values;
  require_filters();
  const Handle in_memory = own(simple_space(count));
  checked(H5Dread(id(), complex ? complex_type(false).id() : H5T_NATIVE_DOUBLE, in_memory.id(),
                  select(start, count).id(), H5P_DEFAULT, values.data()));
  return values;
}

void detail::sync_to_disk(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY);
  const bool synced = descriptor >= 0 && (::fsync(descriptor) == 0 || errno == EINVAL);
  const int error = errno;
  if (descriptor >= 0) ::close(descriptor);
  if (!synced) throw std::system_error(error, std::generic_category(), path.string());
}

std::string detail::hdf5_version() {
  return std::to_string(H5_VERS_MAJOR) + "." + std::to_string(H5_VERS_MINOR) + "." +
         std::to_string(H5_VERS_RELEASE);
}

}  // namespace anechoic::io
