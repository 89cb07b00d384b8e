"""The end of a term: copying, archiving and deleting a course."""

from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from submissions.forms.term import CopyForm, DeleteForm
from submissions.models import Submission
from submissions.services.accounts.instructors import may_create_courses
from submissions.services.courses.access import INSTRUCTORS
from submissions.services.courses.setup import set_archived
from submissions.services.term.copying import copy_course, first_date
from submissions.services.term.deleting import accounts_that_go, delete_course
from submissions.views.guards import enter_course, form_page, posted
from submissions.views.refusals import refusal_on


@form_page
def copy(request: HttpRequest, course_id: int) -> HttpResponse:
    access = enter_course(request, course_id, INSTRUCTORS)
    form = CopyForm(posted(request), access.course.title, first_date(access.course))
    if form.is_valid():
        with refusal_on(form):
            made = copy_course(access.course, access.member.user, **form.cleaned_data)
            messages.success(
                request, _("This is the copy. Its assignments can be published once their new cases are made.")
            )
            return redirect(made)
    context = {"access": access, "form": form, "may_copy": may_create_courses(access.member.user)}
    return render(request, "term/copy.html", context)


@require_POST
def archive(request: HttpRequest, course_id: int) -> HttpResponse:
    access = enter_course(request, course_id, INSTRUCTORS)
    if (action := request.POST.get("action")) in ("archive", "bring-back"):
        set_archived(access.course, action == "archive", access.member.user)
    return redirect("course-settings", course_id)


@form_page
def delete(request: HttpRequest, course_id: int) -> HttpResponse:
    access = enter_course(request, course_id, INSTRUCTORS)
    form, accounts = DeleteForm(posted(request)), accounts_that_go(access.course)
    own_account_goes = accounts.filter(pk=access.member.user_id).exists()
    if form.is_valid():
        with refusal_on(form):
            delete_course(access.course, form.cleaned_data["title"], access.member.user)
            if own_account_goes:
                auth.logout(request)
            messages.success(request, _("The course is deleted."))
            return redirect("home")
    context = {
        "access": access,
        "form": form,
        "assignments": access.course.assignments.prefetch_related("questions"),
        "submissions": Submission.objects.filter(member__course=access.course).count(),
        "accounts": accounts.count(),
        "own_account_goes": own_account_goes,
    }
    return render(request, "term/delete.html", context)
