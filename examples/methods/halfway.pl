# Plans each activity part of the way from its baseline start to its latest start.
# Usage: perl halfway.pl PROBLEMS SCHEDULES. docs/extending.md defines the two files.
use strict;
use warnings;
use JSON::PP;
use List::Util qw(min);

open my $problems,  '<', $ARGV[0] or die "$ARGV[0]: $!";
open my $schedules, '>', $ARGV[1] or die "$ARGV[1]: $!";

while (my $line = <$problems>) {
    my $problem  = decode_json($line);
    my $baseline = $problem->{baseline};
    my $share    = $problem->{options}{share} // 0.5;

    my @arcs_from;
    push @{ $arcs_from[ $_->[0] ] }, $_ for @{ $problem->{arcs} };
    my @latest = ($problem->{due_date}) x @$baseline;
    for my $activity (reverse @{ $problem->{order} }) {
        for my $arc (@{ $arcs_from[$activity] }) {
            my (undef, $successor, $length) = @$arc;
            $latest[$activity] = min($latest[$activity], $latest[$successor] - $length);
        }
    }

    # Both schedules keep every arc, and so does any mean of them that is rounded down.
    my @starts = map { $baseline->[$_] + int($share * ($latest[$_] - $baseline->[$_]) + 1e-9) }
        0 .. $#latest;
    $starts[0] = 0;
    print $schedules encode_json({ id => $problem->{id}, starts => \@starts }), "\n";
}
close $schedules or die "$ARGV[1]: $!";
