# The build tree gets a Python package that can be imported, of links to the sources.
set(ANECHOIC_PACKAGE_DIR ${PROJECT_BINARY_DIR}/share/anechoic/python/anechoic)
set(package_sources ${PROJECT_SOURCE_DIR}/apps/python/anechoic)
file(MAKE_DIRECTORY ${ANECHOIC_PACKAGE_DIR})
file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${package_sources} ${package_sources}/*)
list(REMOVE_ITEM parts __pycache__)
foreach(part ${parts})
  file(CREATE_LINK ${package_sources}/${part} ${ANECHOIC_PACKAGE_DIR}/${part} SYMBOLIC)
endforeach()
