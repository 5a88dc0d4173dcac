package sparksvi.io;

import java.io.Serializable;

/** The size in pixels of the images that are a matrix's rows, each stored line by line. */
public record ImageSize(int height, int width) implements Serializable {}
