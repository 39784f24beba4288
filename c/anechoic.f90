! Attached layers for hosts in Fortran. The calls are those of anechoic.h, which describes them; axes,
! sides and boxes count from 0 here too. A handle is a type(c_ptr).
module anechoic
  use, intrinsic :: iso_c_binding
  implicit none
  private :: set_doubles, set_floats, set_contiguous, text_at
  private :: doubles_2, doubles_3, floats_2, floats_3

  enum, bind(c)
    enumerator :: ANECHOIC_OK = 0, ANECHOIC_BAD_ARGUMENT = 1, ANECHOIC_WRONG_ORDER = 2
    enumerator :: ANECHOIC_FAILED = 3
  end enum
  enum, bind(c)
    enumerator :: ANECHOIC_MAXWELL = 0, ANECHOIC_ENVELOPE = 1
  end enum
  enum, bind(c)
    enumerator :: ANECHOIC_2D = 0, ANECHOIC_3D = 1, ANECHOIC_MODES = 2
  end enum
  enum, bind(c)
    enumerator :: ANECHOIC_WALL = 0, ANECHOIC_PERIODIC = 1, ANECHOIC_LAYER = 2
  end enum
  enum, bind(c)
    enumerator :: ANECHOIC_WHOLE = 0, ANECHOIC_FIRST_HALF = 1, ANECHOIC_SECOND_HALF = 2
  end enum
  enum, bind(c)
    enumerator :: ANECHOIC_EX = 0, ANECHOIC_EY = 1, ANECHOIC_EZ = 2
    enumerator :: ANECHOIC_BX = 3, ANECHOIC_BY = 4, ANECHOIC_BZ = 5
    enumerator :: ANECHOIC_JX = 6, ANECHOIC_JY = 7, ANECHOIC_JZ = 8
    enumerator :: ANECHOIC_A_EVEN_RE = 9, ANECHOIC_A_EVEN_IM = 10, ANECHOIC_A_ODD_RE = 11
    enumerator :: ANECHOIC_A_ODD_IM = 12, ANECHOIC_CHI = 13, ANECHOIC_DENSITY = 14
  end enum
  enum, bind(c)
    enumerator :: ANECHOIC_YEE = 0, ANECHOIC_NDFX = 1, ANECHOIC_CKC = 2, ANECHOIC_LEHE = 3
  end enum
  enum, bind(c)
    enumerator :: ANECHOIC_SINGLE_PRECISION = 0, ANECHOIC_DEVICE_MEMORY = 1
    enumerator :: ANECHOIC_HALF_INDEX_BELOW = 2, ANECHOIC_MOVING = 3
    enumerator :: ANECHOIC_CURRENTS = 4, ANECHOIC_SHORTEST_WAVELENGTH = 5
    enumerator :: ANECHOIC_LONGEST_WAVELENGTH = 6, ANECHOIC_MAX_SUSCEPTIBILITY = 7
    enumerator :: ANECHOIC_WINDOW_VELOCITY = 8, ANECHOIC_MIN_DENSITY = 9, ANECHOIC_MAX_DENSITY = 10
    enumerator :: ANECHOIC_OBLIQUE_EXITS = 11, ANECHOIC_MIN_ANGLE = 12, ANECHOIC_MAX_ANGLE = 13
    enumerator :: ANECHOIC_ALPHA = 14, ANECHOIC_AXIS_VOLUME = 15
  end enum

  type, bind(c) :: anechoic_laser
    integer(c_int) :: axis = 0, side = 0
    real(c_double) :: wavelength, amplitude, waist, duration, peak_time
    real(c_double) :: focus(3), polarization(3), polarization_im(3) = 0
  end type

  interface
    integer(c_int) function anechoic_create(layers, solver, geometry, cells, cell_size, dt, layer_cells) &
        bind(c)
      import
      type(c_ptr), intent(out) :: layers
      integer(c_int), value :: solver, geometry
      integer(c_int), intent(in) :: cells(3)
      real(c_double), intent(in) :: cell_size(3)
      real(c_double), value :: dt
      integer(c_int), value :: layer_cells
    end function

    subroutine anechoic_destroy(layers) bind(c)
      import
      type(c_ptr), value :: layers
    end subroutine

    integer(c_int) function anechoic_set_face(layers, axis, side, boundary, layer_cells) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: axis, side, boundary, layer_cells
    end function

    integer(c_int) function anechoic_set_option(layers, option, value) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: option
      real(c_double), value :: value
    end function

    integer(c_int) function anechoic_set_unit(layers, field, unit, background) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: field
      real(c_double), value :: unit, background
    end function

    integer(c_int) function anechoic_set_stencil(layers, stencil) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: stencil
    end function

    ! beta(b, a) is the weight along b in the derivative along a.
    integer(c_int) function anechoic_set_coefficients(layers, d, beta, gamma) bind(c)
      import
      type(c_ptr), value :: layers
      real(c_double), value :: d
      real(c_double), intent(in) :: beta(3, 3), gamma(3)
    end function

    integer(c_int) function anechoic_set_shape(layers, order, filter) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: order
      integer(c_int), intent(in) :: filter(3)
    end function

    integer(c_int) function anechoic_set_profile(layers, axis, side, sigma, kappa, count) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: axis, side, count
      real(c_double), intent(in) :: sigma(*)
      real(c_double), intent(in), optional :: kappa(*)
    end function

    integer(c_int) function anechoic_add_laser(layers, laser) bind(c)
      import
      type(c_ptr), value :: layers
      type(anechoic_laser), intent(in) :: laser
    end function

    integer(c_int) function anechoic_add_incident(layers, axis, side, sample, context, frequency, &
                                                  time_scale, until) &
        bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: axis, side
      type(c_funptr), value :: sample
      type(c_ptr), value :: context
      real(c_double), value :: frequency, time_scale, until
    end function

    integer(c_int) function anechoic_get_ghosts(layers, ghosts) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), intent(out) :: ghosts(3)
    end function

    integer(c_int) function anechoic_add_box(layers, lo, hi) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), intent(in) :: lo(3), hi(3)
    end function

    integer(c_int) function anechoic_set_planes(layers, field, planes, count) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: field
      type(c_ptr), intent(in) :: planes(*)
      integer(c_int), value :: count
    end function

    integer(c_int) function anechoic_set_ranks(layers, communicator) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: communicator
    end function

    integer(c_int) function anechoic_set_stream(layers, stream) bind(c)
      import
      type(c_ptr), value :: layers
      type(c_ptr), value :: stream
    end function

    integer(c_int) function anechoic_set_plasma(layers, density, context) bind(c)
      import
      type(c_ptr), value :: layers
      type(c_funptr), value :: density
      type(c_ptr), value :: context
    end function

    integer(c_int) function anechoic_set_density(layers, density) bind(c)
      import
      type(c_ptr), value :: layers
      real(c_double), value :: density
    end function

    integer(c_int) function anechoic_advance_b(layers, push) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: push
    end function

    integer(c_int) function anechoic_deposit(layers, box, count, components, points, values, velocities) &
        bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: box
      integer(c_size_t), value :: count
      integer(c_int), intent(in) :: components(*)
      integer(c_int), intent(in) :: points(3, *)
      real(c_double), intent(in) :: values(*)
      real(c_double), intent(in) :: velocities(3, *)
    end function

    integer(c_int) function anechoic_add_leaving(layers, count, positions, momenta, charges) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_size_t), value :: count
      real(c_double), intent(in) :: positions(3, *), momenta(3, *), charges(*)
    end function

    integer(c_int) function anechoic_get_echo(layers, axis, side, echo) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: axis, side
      real(c_double), intent(out) :: echo
    end function

    integer(c_int) function anechoic_get_profile(layers, axis, side, sigma, kappa, count) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: axis, side, count
      real(c_double), intent(out) :: sigma(*), kappa(*)
    end function

    integer(c_int) function anechoic_c_save(layers, values, count) &
        bind(c, name="anechoic_save")
      import
      type(c_ptr), value :: layers
      type(c_ptr), intent(out) :: values
      integer(c_size_t), intent(out) :: count
    end function

    integer(c_int) function anechoic_c_restore(layers, values, count) &
        bind(c, name="anechoic_restore")
      import
      type(c_ptr), value :: layers
      real(c_double), intent(in) :: values(*)
      integer(c_size_t), value :: count
    end function

    type(c_ptr) function anechoic_c_error() bind(c, name="anechoic_error")
      import
    end function

    type(c_ptr) function anechoic_c_back_end() bind(c, name="anechoic_back_end")
      import
    end function
  end interface

  abstract interface
    integer(c_int) function takes_layers_alone(layers) bind(c)
      import
      type(c_ptr), value :: layers
    end function
  end interface
  procedure(takes_layers_alone), bind(c) :: anechoic_start, anechoic_advance_e, &
    anechoic_advance_envelope, anechoic_shift, anechoic_wait, anechoic_clear_boxes, &
    anechoic_stop_window, anechoic_read_plasma

  ! Besides C's form, (layers, field, array, first) takes a contiguous real array of rank 2 or 3, and
  ! sets the precision. The array has to be a target. A component of an array of types, such as
  ! f%ex, takes C's form, with c_loc of its first element and its strides.
  interface anechoic_set_array
    integer(c_int) function anechoic_set_array(layers, field, data, first, extent, stride) bind(c)
      import
      type(c_ptr), value :: layers
      integer(c_int), value :: field
      type(c_ptr), value :: data
      integer(c_int), intent(in) :: first(3), extent(3)
      integer(c_ptrdiff_t), intent(in) :: stride(3)
    end function
    module procedure set_doubles, set_floats
  end interface

contains

  function text_at(first) result(text)
    type(c_ptr), intent(in) :: first
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(first, letters, [huge(0)])
    text = ""
    do while (letters(len(text) + 1) /= c_null_char)
      text = text // letters(len(text) + 1)
    end do
  end function

  function anechoic_error() result(message)
    character(:), allocatable :: message
    message = text_at(anechoic_c_error())
  end function

  function anechoic_back_end() result(name)
    character(:), allocatable :: name
    name = text_at(anechoic_c_back_end())
  end function

  ! Stops the program with the cause, unless a call has succeeded.
  subroutine anechoic_check(status)
    integer(c_int), intent(in) :: status
    character(:), allocatable :: message
    if (status == ANECHOIC_OK) return
    message = "anechoic: " // anechoic_error()
    error stop message
  end subroutine

  integer(c_int) function anechoic_save(layers, values) result(status)
    type(c_ptr), intent(in) :: layers
    real(c_double), allocatable, intent(out) :: values(:)
    real(c_double), pointer :: kept(:)
    type(c_ptr) :: first
    integer(c_size_t) :: count
    status = anechoic_c_save(layers, first, count)
    if (status /= ANECHOIC_OK) return
    call c_f_pointer(first, kept, [count])
    values = kept
  end function

  integer(c_int) function anechoic_restore(layers, values) result(status)
    type(c_ptr), intent(in) :: layers
    real(c_double), intent(in) :: values(:)
    status = anechoic_c_restore(layers, values, size(values, kind=c_size_t))
  end function

  ! These take pointers, since gfortran copies a section such as f%ex for any other dummy argument.
  integer(c_int) function set_doubles(layers, field, array, first) result(status)
    type(c_ptr), intent(in) :: layers
    integer(c_int), intent(in) :: field, first(3)
    real(c_double), pointer, intent(in) :: array(..)
    type(c_ptr) :: ends(2)
    select rank (array)
    rank (2)
      ends = doubles_2(array)
    rank (3)
      ends = doubles_3(array)
    rank default
      ends = c_null_ptr
    end select
    status = set_contiguous(layers, field, ends, shape(array), first, storage_size(array) / 8)
  end function

  integer(c_int) function set_floats(layers, field, array, first) result(status)
    type(c_ptr), intent(in) :: layers
    integer(c_int), intent(in) :: field, first(3)
    real(c_float), pointer, intent(in) :: array(..)
    type(c_ptr) :: ends(2)
    select rank (array)
    rank (2)
      ends = floats_2(array)
    rank (3)
      ends = floats_3(array)
    rank default
      ends = c_null_ptr
    end select
    status = set_contiguous(layers, field, ends, shape(array), first, storage_size(array) / 8)
  end function

  ! The addresses of the first and last elements. gfortran gets them right at a stated rank only.
  function doubles_2(a) result(ends)
    real(c_double), pointer, intent(in) :: a(:, :)
    type(c_ptr) :: ends(2)
    ends(1) = c_loc(a(lbound(a, 1), lbound(a, 2)))
    ends(2) = c_loc(a(ubound(a, 1), ubound(a, 2)))
  end function

  function doubles_3(a) result(ends)
    real(c_double), pointer, intent(in) :: a(:, :, :)
    type(c_ptr) :: ends(2)
    ends(1) = c_loc(a(lbound(a, 1), lbound(a, 2), lbound(a, 3)))
    ends(2) = c_loc(a(ubound(a, 1), ubound(a, 2), ubound(a, 3)))
  end function

  function floats_2(a) result(ends)
    real(c_float), pointer, intent(in) :: a(:, :)
    type(c_ptr) :: ends(2)
    ends(1) = c_loc(a(lbound(a, 1), lbound(a, 2)))
    ends(2) = c_loc(a(ubound(a, 1), ubound(a, 2)))
  end function

  function floats_3(a) result(ends)
    real(c_float), pointer, intent(in) :: a(:, :, :)
    type(c_ptr) :: ends(2)
    ends(1) = c_loc(a(lbound(a, 1), lbound(a, 2), lbound(a, 3)))
    ends(2) = c_loc(a(ubound(a, 1), ubound(a, 2), ubound(a, 3)))
  end function

  integer(c_int) function set_contiguous(layers, field, ends, sizes, first, bytes) result(status)
    type(c_ptr), intent(in) :: layers, ends(2)
    integer(c_int), intent(in) :: field, first(3)
    integer, intent(in) :: sizes(:), bytes
    integer(c_int) :: extent(3)
    integer(c_ptrdiff_t) :: stride(3)
    integer(c_intptr_t) :: span
    span = transfer(ends(2), span) - transfer(ends(1), span)
    if (.not. c_associated(ends(1)) .or. span /= bytes * (product(int(sizes, c_intptr_t)) - 1)) &
      error stop "anechoic: give a contiguous array of rank 2 or 3, or its strides"
    extent = 1
    extent(:size(sizes)) = sizes
    stride = [1, extent(1), extent(1)]
    stride(3) = stride(3) * extent(2)
    status = anechoic_set_option(layers, ANECHOIC_SINGLE_PRECISION, merge(1.0_c_double, 0.0_c_double, bytes == 4))
    if (status == ANECHOIC_OK) status = anechoic_set_array(layers, field, ends(1), first, extent, stride)
  end function

end module
