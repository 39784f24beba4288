! A plain Yee loop, with layers attached by the marked lines. It checks that a pulse leaves.
program attach_layers
  use, intrinsic :: iso_fortran_env, only: real64
  ! anechoic {
  use anechoic
  ! }
  implicit none
  integer, parameter :: n = 32
  real(real64), parameter :: dx = 0.5, dt = 0.25
  real(real64), allocatable, target :: e(:, :, :, :), b(:, :, :, :)
  real(real64) :: t, energy, most
  integer :: step
  ! anechoic {
  type(c_ptr) :: layers
  integer :: c
  ! }

  allocate (e(0:n + 1, 0:n + 1, 0:n + 1, 3), b(0:n + 1, 0:n + 1, 0:n + 1, 3), source=0.0_real64)
  ! anechoic {
  call anechoic_check(anechoic_create(layers, ANECHOIC_MAXWELL, ANECHOIC_3D, [n, n, n], &
                                      [dx, dx, dx], dt, 10))
  do c = 1, 3
    call anechoic_check(anechoic_set_array(layers, ANECHOIC_EX + c - 1, e(:, :, :, c), [-1, -1, -1]))
    call anechoic_check(anechoic_set_array(layers, ANECHOIC_BX + c - 1, b(:, :, :, c), [-1, -1, -1]))
  end do
  call anechoic_check(anechoic_start(layers))
  ! }
  most = 0
  do step = 0, 319
    call push(b, e, -dt, 1)
    ! anechoic {
    call anechoic_check(anechoic_advance_b(layers, ANECHOIC_WHOLE))
    ! }
    call push(e, b, dt, -1)
    t = (step + 0.5_real64) * dt - 24
    e(13, 17, 20, 3) = e(13, 17, 20, 3) - dt * sin(t) * exp(-t**2 / 36)
    ! anechoic {
    call anechoic_check(anechoic_advance_e(layers))
    ! }
    energy = sum(e(1:n, 1:n, 1:n, :)**2)
    most = max(most, energy)
  end do
  ! anechoic {
  call anechoic_destroy(layers)
  ! }
  print "(es7.1, a)", energy / most, " of the energy is left"
  if (.not. energy / most < 1e-10_real64) error stop

contains

  ! f += length curl g, with differences forwards for B (s = 1) or backwards for E (s = -1).
  subroutine push(f, g, length, s)
    real(real64), intent(inout) :: f(0:, 0:, 0:, :)
    real(real64), intent(in) :: g(0:, 0:, 0:, :), length
    integer, intent(in) :: s
    real(real64) :: along_x(3), along_y(3), along_z(3)
    integer :: i, j, k
    do k = 1, n
      do j = 1, n
        do i = 1, n
          along_x = g(i + s, j, k, :) - g(i, j, k, :)
          along_y = g(i, j + s, k, :) - g(i, j, k, :)
          along_z = g(i, j, k + s, :) - g(i, j, k, :)
          f(i, j, k, :) = f(i, j, k, :) + s * length / dx * &
            [along_y(3) - along_z(2), along_z(1) - along_x(3), along_x(2) - along_y(1)]
        end do
      end do
    end do
  end subroutine

end program
