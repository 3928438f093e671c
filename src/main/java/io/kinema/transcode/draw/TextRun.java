package io.kinema.transcode.draw;

/** Words in one style. A line feed starts a new line. */
record TextRun(String text, TextStyle style) {}
