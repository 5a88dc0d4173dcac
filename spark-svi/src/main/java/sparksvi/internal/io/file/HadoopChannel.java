package sparksvi.internal.io.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import org.apache.hadoop.fs.FSDataInputStream;

/** A file on any Hadoop file system, as the channel that the libraries for HDF5 and zip read. */
final class HadoopChannel implements SeekableByteChannel {
  /** A failure of the file system, which Spark may retry, as opposed to a fault in the content. */
  static final class StorageException extends IOException {
    private static final long serialVersionUID = 1L;

    StorageException(IOException cause) {
      super(cause.getMessage(), cause);
    }
  }

  private final FSDataInputStream stream;
  private final long length;
  private final byte[] buffer = new byte[1 << 16];
  private long position;
  private boolean open = true;

  HadoopChannel(FSDataInputStream stream, long length) {
    this.stream = stream;
    this.length = length;
  }

  /** Reads all that is asked for and is there, since jHDF does not resume a short read. */
  @Override
  public int read(ByteBuffer target) throws IOException {
    if (position >= length) {
      return -1;
    }
    int count = (int) Math.min(target.remaining(), length - position);
    try {
      if (stream.getPos() != position) {
        stream.seek(position);
      }
      for (int left = count; left > 0; left -= buffer.length) {
        int run = Math.min(left, buffer.length);
        stream.readFully(buffer, 0, run);
        target.put(buffer, 0, run);
      }
    } catch (IOException e) {
      throw new StorageException(e);
    }
    position += count;
    return count;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public SeekableByteChannel position(long offset) {
    if (offset < 0) {
      throw new IllegalArgumentException("an address is negative");
    }
    position = offset;
    return this;
  }

  @Override
  public long size() {
    return length;
  }

  @Override
  public int write(ByteBuffer source) {
    throw new NonWritableChannelException();
  }

  @Override
  public SeekableByteChannel truncate(long size) {
    throw new NonWritableChannelException();
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void close() throws IOException {
    open = false;
    stream.close();
  }
}
