// One line for each folder under core/src/methods/, in the order in which users see the methods.
// core/src/problem/method_definition.h says what the folder must define. The default method is
// entered through core/src/searches/, which supervises its local solver in methods/sqpdfo/.
SEXTANT_METHOD_FOLDER(searches)
SEXTANT_METHOD_FOLDER(classic)
SEXTANT_METHOD_FOLDER(fd_sqp)
SEXTANT_METHOD_FOLDER(dynamic_q)
SEXTANT_METHOD_FOLDER(mads)
