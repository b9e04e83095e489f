"""`exactboot extremal`."""

from exactboot.cli import problem
from exactboot.cli.options import AsJson, Scheduler, Workers
from exactboot.cli.output import print_json


def command(
    certificate: problem.CertificatePath,
    side: problem.SideName = "upper",
    as_json: AsJson = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """The zeros of a certificate's functional, and the OPE coefficients that solve the sum rules on them."""
    from exactboot.bounds.extremal import extremal

    result = extremal(certificate, side=side, workers=workers, scheduler=scheduler)
    if as_json:
        print_json(result.to_json())
    else:
        print(result)
