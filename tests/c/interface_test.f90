! The calls of the Fortran module that its example leaves out. With an argument, it passes a section
! that gfortran would copy, which has to stop it.
program interface_test
  use anechoic
  implicit none
  type point
    real(c_double) :: ex, ey
  end type
  type(point), target :: points(-2:9, -2:7)
  real(c_double), target :: f(-2:9, -2:7, 0:8), moved(-2:9, -2:7, 0:8), density(8, 6)
  real(c_double) :: beta(3, 3), echo, sigma(7), kappa(7)
  real(c_double), parameter :: zero = 0, one = 1
  integer(c_int) :: ghosts(3)
  type(c_ptr) :: layers
  integer :: n

  call anechoic_check(anechoic_create(layers, ANECHOIC_MAXWELL, ANECHOIC_2D, [8, 6, 1], [one, one, one], one / 2, 4))
  if (command_argument_count() > 0) call anechoic_check(anechoic_set_array(layers, ANECHOIC_EY, points%ey, [-2, -2, 0]))

  beta = 0
  beta(1, 2) = 0.25_c_double
  call anechoic_check(anechoic_set_stencil(layers, ANECHOIC_CKC))
  call anechoic_check(anechoic_set_coefficients(layers, zero, beta, [zero, zero, zero]))
  call anechoic_check(anechoic_set_shape(layers, 2, [1, 0, 0]))
  call anechoic_check(anechoic_get_ghosts(layers, ghosts))
  call expect(all(ghosts == [2, 2, 0]))
  call anechoic_check(anechoic_set_profile(layers, 1, 0, [(n * one, n=1, 7)], count=7))
  call anechoic_check(anechoic_add_laser(layers, anechoic_laser(wavelength=8, amplitude=1, waist=100, duration=10, &
                                                                peak_time=20, focus=[0, 3, 0], polarization=[0, 0, 1])))
  f = 0
  density = 0.01_c_double
  call describe(f)
  call anechoic_check(anechoic_get_profile(layers, 1, 0, sigma, kappa, 7))
  call expect(maxval(abs(sigma - [(n, n=1, 7)]) + abs(kappa - 1)) < 1e-12)
  call anechoic_check(anechoic_get_echo(layers, 0, 1, echo))
  call expect(echo > 0 .and. echo < 0.01)

  call anechoic_check(anechoic_add_leaving(layers, 1_c_size_t, [8 * one, 3 * one, zero], [one, zero, zero], [one]))
  moved = f
  call anechoic_check(anechoic_clear_boxes(layers))
  call describe(moved)
  call anechoic_check(anechoic_read_plasma(layers))
  call anechoic_check(anechoic_advance_b(layers, ANECHOIC_WHOLE))
  call anechoic_check(anechoic_advance_e(layers))
  ! The particle's current has driven Ex, and the laser Ez, in the new arrays alone.
  call expect(moved(7, 3, 0) < -0.01 .and. abs(moved(0, 3, 2)) > 1e-5 .and. maxval(abs(f)) < tiny(one))
  call anechoic_destroy(layers)
  print *, "All is well on ", anechoic_back_end()

contains

  subroutine describe(fields)
    real(c_double), target, intent(inout) :: fields(:, :, 0:)
    integer :: field
    do field = ANECHOIC_EX, ANECHOIC_JZ
      call anechoic_check(anechoic_set_array(layers, field, fields(:, :, field), [-2, -2, 0]))
    end do
    call anechoic_check(anechoic_set_array(layers, ANECHOIC_DENSITY, density, [0, 0, 0]))
    call anechoic_check(anechoic_start(layers))
  end subroutine

  subroutine expect(holds)
    logical, intent(in) :: holds
    if (.not. holds) error stop "an expectation fails"
  end subroutine

end program
