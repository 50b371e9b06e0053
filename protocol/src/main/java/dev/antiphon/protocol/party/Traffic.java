package dev.antiphon.protocol.party;

/**
 * What a party has sent, received and dropped since it started.
 *
 * @param packetsSent packets sent, resent ones included
 * @param bytesSent their size
 * @param packetsReceived packets received, dropped ones included
 * @param bytesReceived their size
 * @param resent packets sent again for want of an acknowledgement
 * @param forged packets dropped for a bad format, signature or tag
 * @param replayed packets dropped because they had been seen
 * @param misaddressed packets dropped because they were for another party or no current attempt
 */
public record Traffic(
    long packetsSent,
    long bytesSent,
    long packetsReceived,
    long bytesReceived,
    long resent,
    long forged,
    long replayed,
    long misaddressed) {}
