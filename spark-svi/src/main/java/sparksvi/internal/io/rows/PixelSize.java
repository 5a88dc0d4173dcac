package sparksvi.internal.io.rows;

import java.io.Serializable;

/** The size of the images that are a matrix's rows. */
public record PixelSize(int height, int width) implements Serializable {}
