package pl1;

import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;

/**
 * How a JVM that stays alive talks to the harness. The other end is server.rs.
 *
 * <p>The harness first sends a random marker, and then one line for each request. The JVM prints
 * whatever the work prints, and then one line that starts with the marker. A submission never sees
 * the marker, so it cannot forge a reply.
 */
final class Channel {
    /** Separates the fields of a request or a reply. */
    static final String SEPARATOR = "\t";

    private static final int BUFFER_BYTES = 1 << 15;

    /** Where the work's own output goes. */
    final OutputStream output;
    private final BufferedReader requests;
    private final String marker;

    Channel(InputStream from, OutputStream to) throws IOException {
        requests = new BufferedReader(new InputStreamReader(from, StandardCharsets.UTF_8));
        output = new BufferedOutputStream(to, BUFFER_BYTES);
        marker = requests.readLine();
    }

    static Channel onStandardStreams() throws IOException {
        return new Channel(System.in, new FileOutputStream(FileDescriptor.out));
    }

    /** The fields of the next request, or null once the harness has no more. */
    String[] nextRequest() throws IOException {
        String line = requests.readLine();
        return line == null ? null : line.split(SEPARATOR, -1);
    }

    void reply(String... fields) throws IOException {
        output.write((marker + String.join(SEPARATOR, fields) + "\n").getBytes(StandardCharsets.UTF_8));
        output.flush();
    }
}
