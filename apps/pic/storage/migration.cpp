#include <anechoic/apps/pic/storage/migration.hpp>
#include <anechoic/apps/pic/storage/particle_mesh.hpp>

namespace anechoic::pic {
namespace {

/// Sends to the neighbour on one side, and appends what the other side has sent.
void pass_along(const Domain& domain, int axis, int towards, std::vector<Particle>& out,
                std::vector<Particle>& in) {
  const auto message = [&](int side, void* data, std::size_t bytes) {
    const int peer = domain.neighbour(axis, side);
    if (peer == Domain::no_neighbour || bytes == 0) return std::vector<Message>{};
    return std::vector<Message>{{peer, towards, data, bytes}};
  };
  Transport& transport = *domain.transport();
  std::size_t sent = out.size() * sizeof(Particle);
  std::size_t coming = 0;
  transport.start(message(towards, &sent, sizeof sent),
                  message(1 - towards, &coming, sizeof coming));
  transport.wait();
  const std::size_t held = in.size();
  in.resize(held + coming / sizeof(Particle));
  transport.start(message(towards, out.data(), sent),
                  message(1 - towards, in.data() + held, coming));
  transport.wait();
}

}  // namespace

std::vector<Particle> migrate(std::vector<Particle> leaving, const Domain& domain,
                              std::int64_t window_offset) {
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
    for (const int side : {low, high}) pass_along(domain, axis, side, out[side], staying);
    leaving = std::move(staying);
  }
  return leaving;
}

}  // namespace anechoic::pic
