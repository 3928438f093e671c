package io.kinema.command.listing;

import io.kinema.codec.Codec;
import io.kinema.core.MediaType;
import io.kinema.core.UnsupportedMediaException;
import io.kinema.filter.FilterType;
import io.kinema.internal.listing.Catalog;
import io.kinema.internal.listing.Manual;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** What {@code -h filter=NAME} and the other topics print, line by line. */
record Help(Consumer<String> out) {
  void topic(String kind, String name) {
    Supplier<UnsupportedMediaException> missing =
        () ->
            new UnsupportedMediaException(
                "Unknown " + kind + " '" + name + "': this build of FFmpeg lacks it");
    switch (kind) {
      case "encoder" -> coder("Encoder", Codec.encoder(name));
      case "decoder" -> coder("Decoder", Codec.findDecoder(name).orElseThrow(missing));
      case "muxer" -> format("Muxer", Manual.muxer(name).orElseThrow(missing));
      case "demuxer" -> format("Demuxer", Manual.demuxer(name).orElseThrow(missing));
      case "filter" -> filter(FilterType.find(name).orElseThrow(missing));
      case "bsf" -> {
        out.accept("Bit stream filter " + name);
        Manual.bitstreamFilter(name).orElseThrow(missing).forEach(out);
      }
      default ->
          throw new IllegalArgumentException(
              "-h knows encoder, decoder, muxer, demuxer, filter and bsf, not '" + kind + "'");
    }
  }

  private void coder(String kind, Codec codec) {
    out.accept("%s %s [%s]:".formatted(kind, codec.name(), codec.description()));
    list("General capabilities", codec.capabilities());
    list("Supported profiles", codec.profiles());
    list("Supported framerates", codec.frameRates());
    list("Supported pixel formats", codec.pixelFormats());
    list("Supported sample rates", codec.sampleRates());
    list("Supported sample formats", codec.sampleFormats());
    list("Supported channel layouts", codec.layouts());
    Manual.coder(codec.name(), codec.isEncoder()).forEach(out);
  }

  private void list(String name, Collection<?> values) {
    if (!values.isEmpty()) {
      String joined = values.stream().map(Object::toString).collect(Collectors.joining(" "));
      out.accept("    " + name + ": " + joined);
    }
  }

  private void format(String kind, Manual.Format format) {
    out.accept("%s %s [%s]:".formatted(kind, format.name(), format.description()));
    fact("Common extensions", format.extensions());
    fact("Mime type", format.mimeType());
    fact("Default video codec", format.codecs().get(0));
    fact("Default audio codec", format.codecs().get(1));
    fact("Default subtitle codec", format.codecs().get(2));
    format.options().forEach(out);
  }

  private void fact(String name, String value) {
    if (!value.isEmpty()) {
      out.accept("    " + name + ": " + value + ".");
    }
  }

  private void filter(FilterType filter) {
    Catalog.FilterDetails details = Catalog.filter(filter.name());
    out.accept("Filter " + filter.name() + "\n  " + filter.description());
    if (details.sliceThreads()) {
      out.accept("    slice threading supported");
    }
    out.accept("    Inputs:");
    pads(details.inputs(), filter.inputs(), filter.dynamicInputs(), "source");
    out.accept("    Outputs:");
    pads(details.outputs(), filter.outputs(), filter.dynamicOutputs(), "sink");
    Manual.filter(filter.name()).forEach(out);
    if (details.timeline()) {
      out.accept("This filter has support for timeline through the 'enable' option.");
    }
  }

  private void pads(List<String> names, List<MediaType> types, boolean dynamic, String kindIfNone) {
    for (int pad = 0; pad < names.size(); pad++) {
      out.accept("       #%s: %s (%s)".formatted(pad, names.get(pad), types.get(pad)));
    }
    if (dynamic) {
      out.accept("        dynamic (depending on the options)");
    } else if (names.isEmpty()) {
      out.accept("        none (" + kindIfNone + " filter)");
    }
  }
}
