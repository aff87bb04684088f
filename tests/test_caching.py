import threading

from assistant.support.caching import cached_property


class Job:
    def __init__(self, work):
        self.work = work

    @cached_property
    def result(self):
        return self.work()


def test_it_is_worked_out_once():
    job = Job(object)
    assert job.result is job.result


def test_one_instance_does_not_wait_for_another():
    begun, other_is_done = threading.Event(), threading.Event()
    slow = Job(lambda: (begun.set(), other_is_done.wait(5))[1])
    thread = threading.Thread(target=lambda: slow.result)
    thread.start()
    begun.wait()
    assert Job(lambda: 1).result == 1
    other_is_done.set()
    thread.join()
    assert slow.result is True
