#include <anechoic/apps/pic/storage/migration.hpp>
#include <anechoic/apps/pic/storage/particle_mesh.hpp>

namespace anechoic::pic {
namespace {

/// Sends to the neighbour on one side, and appends what the other side has sent.
void pass_along(const Context& context, int axis, int towards, const std::vector<Particle>& out,
                std::vector<Particle>& in) {
  const auto peer = [&](int side) {
    const int rank = context.domain.neighbour(axis, side);
    return rank == Domain::no_neighbour ? MPI_PROC_NULL : rank;
  };
  const auto sent = static_cast<int>(out.size());
  int coming = 0;
  MPI_Sendrecv(&sent, 1, MPI_INT, peer(towards), 0, &coming, 1, MPI_INT, peer(1 - towards), 0,
               context.ranks.handle(), MPI_STATUS_IGNORE);
  const std::size_t held = in.size();
  in.resize(held + coming);
  MPI_Datatype type = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(sizeof(Particle), MPI_BYTE, &type);
  MPI_Type_commit(&type);
  MPI_Sendrecv(out.data(), sent, type, peer(towards), 1, in.data() + held, coming, type,
               peer(1 - towards), 1, context.ranks.handle(), MPI_STATUS_IGNORE);
  MPI_Type_free(&type);
}

}  // namespace

std::vector<Particle> migrate(std::vector<Particle> leaving, const Context& context,
                              std::int64_t window_offset) {
  const Domain& domain = context.domain;
  const Box home = home_of(domain);
  for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
    if (domain.owned().extent(axis) == domain.global().extent(axis)) continue;
    const bool periodic = domain.face(axis, low).boundary == Boundary::periodic;
    std::array<std::vector<Particle>, 2> out;
    std::vector<Particle> staying;
    for (const Particle& p : leaving) {
      const int node = axis == 0 ? moved_by(p.node[0], -window_offset) : p.node[axis];
      const int cells = domain.grid().cells[axis];
      const int above = periodic ? (node - home.hi[axis] + cells) % cells : node - home.hi[axis];
      (home.contains(axis, node) ? staying : out[above >= 0 && above < reach ? high : low])
          .push_back(p);
    }
    for (const int side : {low, high}) pass_along(context, axis, side, out[side], staying);
    leaving = std::move(staying);
  }
  return leaving;
}

}  // namespace anechoic::pic
