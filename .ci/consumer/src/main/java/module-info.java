module demo {
  requires io.kinema;
}
