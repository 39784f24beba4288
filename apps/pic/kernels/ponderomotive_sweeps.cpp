// The sweeps with an envelope. They have a unit of their own since they are slow to compile.
#include <anechoic/apps/pic/kernels/traversal.hpp>

namespace anechoic::pic {

template void run<Advance, true>(const ParticleSweep<float>&);
template void run<DepositUnfaded, true>(const ParticleSweep<float>&);
template void run<DepositLastCurrent, true>(const ParticleSweep<float>&);
template void run<DepositSusceptibility, true>(const ParticleSweep<float>&);
template void run<Advance, true>(const ParticleSweep<double>&);
template void run<DepositUnfaded, true>(const ParticleSweep<double>&);
template void run<DepositLastCurrent, true>(const ParticleSweep<double>&);
template void run<DepositSusceptibility, true>(const ParticleSweep<double>&);

}  // namespace anechoic::pic
