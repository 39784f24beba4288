#include <algorithm>
#include <anechoic/core/detail/memory/slabs.hpp>
#include <anechoic/core/io/openpmd.hpp>
#include <anechoic/version.hpp>
#include <array>
#include <ctime>
#include <iomanip>
#include <sstream>

namespace anechoic::io {
namespace {

std::string now() {
  const std::time_t time = std::time(nullptr);
  std::tm local{};
  localtime_r(&time, &local);
  std::ostringstream text;
  text << std::put_time(&local, "%Y-%m-%d %H:%M:%S %z");
  return text.str();
}

struct Record {
  const char* name;
  double unit;
  std::vector<double> dimension;
};

Record record_of(Quantity quantity, const Units& units) {
  const double charge = Units::elementary_charge * units.density();
  const std::array<Record, 6> records{{{"E", units.electric_field(), {1, 1, -3, -1, 0, 0, 0}},
                                       {"B", units.magnetic_field(), {0, 1, -2, -1, 0, 0, 0}},
                                       {"laserEnvelope", 1, {0, 0, 0, 0, 0, 0, 0}},
                                       {"rho", charge, {-3, 0, 1, 1, 0, 0, 0}},
                                       {"J", charge * Units::light_speed, {-2, 0, 0, 1, 0, 0, 0}},
                                       {"chi", 1, {0, 0, 0, 0, 0, 0, 0}}}};
  return records.at(static_cast<std::size_t>(quantity));
}

/// Writes one mesh. thetaMode stores (plane, r, z), the reverse of our (x, r, plane).
class MeshWriter {
 public:
  MeshWriter(const Dump& dump, const Mesh& mesh)
      : dump_(dump),
        mesh_(mesh),
        grid_(mesh.grid),
        record_(record_of(mesh.quantity, dump.units)),
        selection_(dump.selection) {
    if (grid_.dimensions() == 2) {
      selection_.box = selection_.box.spanning(2, 0, grid_.box().hi[2]);
      selection_.stride[2] = 1;
    }
    for (int axis = 0; axis < grid_.dimensions(); ++axis) mesh_axes_.push_back(axis);
    if (si()) std::rotate(mesh_axes_.begin(), mesh_axes_.begin() + 1, mesh_axes_.end());
    stored_axes_ = mesh_axes_;
    if (grid_.cylindrical()) {
      mesh_axes_ = {1, 0};
      stored_axes_ = {2, 1, 0};
    }
  }

  void write(const Node& meshes, const mpi::Communicator& ranks) const {
    if (mesh_.prepare) mesh_.prepare();
    const std::vector<Node> datasets = create(meshes);
    std::vector<Box> parts =
        anechoic::detail::slabs(intersection(selection_.box, mesh_.owned), mesh_axes_.front());
    parts.resize(static_cast<std::size_t>(ranks.max(static_cast<double>(parts.size()))));
    for (const Box& part : parts) {
      const Box picked = selected(part);
      auto values = picked.empty() ? std::vector<std::vector<double>>(3) : mesh_.sample(part);
      if (aligned() && !picked.empty()) values[2] = mesh_.azimuthal_on_half_radii(part);
      for (std::size_t c = 0; c < datasets.size(); ++c) {
        datasets[c].write(stored(picked.lo), shape(picked), arrange(values, c, part));
      }
    }
  }

 private:
  bool complex() const { return mesh_.quantity == Quantity::envelope; }
  bool si() const { return dump_.convention == Convention::si; }
  bool aligned() const { return si() && grid_.cylindrical() && mesh_.azimuthal_on_half_radii; }

  /// The selected points of a box, numbered as in the file.
  Box selected(const Box& part) const {
    Box picked;
    for (int axis = 0; axis < 3 && !part.empty(); ++axis) {
      const int stride = selection_.stride[axis];
      const auto number = [&](int index) {
        return (index - selection_.box.lo[axis] + stride - 1) / stride;
      };
      picked = picked.spanning(axis, number(part.lo[axis]), number(part.hi[axis]));
    }
    return picked;
  }

  Extents stored(const Index& index) const {
    Extents extents;
    for (const int axis : stored_axes_) extents.push_back(index[axis]);
    return extents;
  }

  Extents shape(const Box& box) const {
    return stored({box.extent(0), box.extent(1), box.extent(2)});
  }

  std::vector<double> arrange(const std::vector<std::vector<double>>& values, std::size_t c,
                              const Box& part) const {
    const Box picked = selected(part);
    std::vector<double> arranged;
    arranged.reserve(picked.volume() * (complex() ? 2 : 1));
    Box in_file_order{{}, {1, 1, 1}};
    int n = 0;
    for (const int axis : stored_axes_)
      in_file_order = in_file_order.spanning(n++, picked.lo[axis], picked.hi[axis]);
    const double scale = si() ? record_.unit : 1;
    for_each_point(in_file_order, [&](const Index& in_file) {
      Index number{};
      int slot = 0;
      for (const int axis : stored_axes_) number[axis] = in_file[slot++];
      std::int64_t at = 0;
      for (int axis = 0; axis < 3; ++axis) {
        at = at * part.extent(axis) + selection_.box.lo[axis] - part.lo[axis] +
             std::int64_t{number[axis]} * selection_.stride[axis];
      }
      arranged.push_back(scale * values[c][at]);
      if (complex()) arranged.push_back(values[1][at]);
    });
    return arranged;
  }

  std::string label(int axis) const {
    if (!grid_.cylindrical()) return cartesian_label(dump_.convention, axis);
    return axis == 0 ? "z" : grid_.axis_name(axis);
  }

  Node add_component(const Node& parent, const std::string& name, Stagger stagger) const {
    Node dataset = parent.add_dataset(name, shape(selected(selection_.box)),
                                      {mesh_.single_precision, complex()});
    std::vector<double> position;
    for (const int axis : mesh_axes_) {
      position.push_back(has(stagger, axis) ? 0.5 / selection_.stride[axis] : 0.0);
    }
    dataset.set("position", position);
    dataset.set("unitSI", si() ? 1 : record_.unit);
    return dataset;
  }

  void describe(const Node& record) const {
    std::vector<std::string> labels;
    std::vector<double> spacing;
    std::vector<double> offset;
    const double scale = si() ? dump_.units.length() : 1;
    for (const int axis : mesh_axes_) {
      labels.push_back(label(axis));
      spacing.push_back(scale * grid_.cell_size[axis] * selection_.stride[axis]);
      offset.push_back(scale * grid_.position(axis, selection_.box.lo[axis]));
    }
    record.set("geometry", std::string(grid_.cylindrical() ? "thetaMode" : "cartesian"));
    if (grid_.cylindrical()) {
      record.set("geometryParameters", "m=" + std::to_string(grid_.modes) + ";imag=+");
    }
    record.set("dataOrder", std::string("C"));
    record.set("axisLabels", labels);
    record.set("gridSpacing", spacing);
    record.set("gridGlobalOffset", offset);
    record.set("gridUnitSI", dump_.units.length() / scale);
    record.set("unitDimension", record_.dimension);
    const double lag = mesh_.quantity == Quantity::current_density ? -dump_.dt / 2 : 0;
    record.set("timeOffset", lag * (si() ? dump_.units.time() : 1));
  }

  std::vector<Node> create(const Node& meshes) const {
    const std::string name = record_.name + mesh_.suffix;
    if (mesh_.quantity == Quantity::charge_density || mesh_.quantity == Quantity::susceptibility) {
      const Node density = add_component(meshes, name, 0);
      describe(density);
      return {density};
    }
    if (complex()) {
      const Node envelope = add_component(meshes, name, 0);
      describe(envelope);
      envelope.set("envelopeField", std::string("normalized_vector_potential"));
      envelope.set("angularFrequency", 1 / dump_.units.time());
      envelope.set("polarization",
                   std::vector(mesh_.polarization.begin(), mesh_.polarization.end()));
      return {envelope};
    }
    const bool electric = mesh_.quantity != Quantity::magnetic_field;
    const Node record = meshes.add_group(name);
    describe(record);
    std::vector<Node> datasets;
    datasets.reserve(3);
    for (int c = 0; c < 3; ++c) {
      const Stagger stagger =
          grid_.stagger(electric ? FieldKind::electric : FieldKind::magnetic, c);
      datasets.push_back(
          add_component(record, label(c), stagger | (aligned() && c == 2 ? only(1) : 0)));
    }
    return datasets;
  }

  const Dump& dump_;
  const Mesh& mesh_;
  const Grid& grid_;
  Record record_;
  Selection selection_;
  std::vector<int> mesh_axes_;
  std::vector<int> stored_axes_;
};

}  // namespace

double unit_of(Quantity quantity, const Units& units) { return record_of(quantity, units).unit; }

void write_dump(const std::filesystem::path& folder, const mpi::Communicator& ranks,
                const Dump& dump) {
  std::ostringstream name;
  name << "fields_" << std::setw(6) << std::setfill('0') << dump.step << ".h5";
  const std::string date = ranks.broadcast(now());
  Node::write_file(folder / name.str(), ranks, [&](const Node& file) {
    file.set("openPMD", std::string("1.1.0"));
    file.set("openPMDextension", std::uint32_t{0});
    file.set("basePath", std::string("/data/%T/"));
    file.set("meshesPath", std::string("meshes/"));
    file.set("iterationEncoding", std::string("fileBased"));
    file.set("iterationFormat", std::string("fields_%06T.h5"));
    file.set("software", std::string("Anechoic"));
    file.set("softwareVersion", std::string(version));
    file.set("date", date);
    const bool si = dump.convention == Convention::si;
    const double scale = si ? dump.units.time() : 1;
    file.set("anechoicFormat", si ? si_dump_format : dump_format);
    if (si) file.set("anechoicWavelength", dump.units.wavelength);
    const Node iteration = file.add_group("data").add_group(std::to_string(dump.step));
    iteration.set("time", static_cast<double>(dump.step) * dump.dt * scale);
    iteration.set("dt", dump.dt * scale);
    iteration.set("timeUnitSI", dump.units.time() / scale);
    const Node meshes = iteration.add_group("meshes");
    for (const Mesh& mesh : dump.meshes) MeshWriter(dump, mesh).write(meshes, ranks);
    if (dump.extend) dump.extend(file, iteration);
  });
}

}  // namespace anechoic::io
